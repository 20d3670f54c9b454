format: 1
name: movable
doc: The keys of format 1 that a device cannot have beside those of every_key.yaml.

protocol: { base: 40000, word_order: high_first, max_read: 4, write_function: 0x10 }

holding:
  first: { address: 0, type: u16, access: rw }
  second: { address: 1, type: u32 }
  third: { address: 3, type: u32 }

groups:
  all: [first, second, third]
