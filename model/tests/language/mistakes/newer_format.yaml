format: 2
name: acme
registers_of_the_future: {}
