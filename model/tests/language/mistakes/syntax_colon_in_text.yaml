format: 1
name: acme
title: H2: the heater
