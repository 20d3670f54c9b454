format: 1
name: acme
holding:
  speed: { address: 0, type: u8, max: 200 }
  shared: { address: 1, type: u61 }
variants:
  small: {}
  large:
    holding:
      speed: { scale: 0.5 }
      sped: null
  odd: { name: other }
