image:
  repository: registry.example.com/shop
  tag: "1.9" # set by the release job

resources:
  limits: {cpu: 500m, memory: 256Mi}
