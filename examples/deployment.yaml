# The shop's web front end.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
  labels: &labels
    app: shop
spec:
  replicas: 2 # raise this for sales
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      containers:
        - name: app
          image: "registry.example.com/shop:1.9"
          ports:
            - containerPort: 8080
