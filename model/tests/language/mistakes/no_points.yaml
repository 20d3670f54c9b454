format: 1
name: acme
