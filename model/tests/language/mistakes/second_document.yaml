format: 1
name: acme
coils: { a: { address: 0 } }
---
format: 1
name: other
