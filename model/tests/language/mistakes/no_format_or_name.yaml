title: ACME
coils: { a: { address: 0 } }
