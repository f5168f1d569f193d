apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
spec:
  replicas: 2 # raise this for sales
  template:
    spec:
      containers:
        - name: app
          image: "registry.example.com/shop:1.9"
        - name: proxy
          image: "registry.example.com/proxy:3.2"
---
apiVersion: v1
kind: Service
metadata:
  name: shop
spec:
  ports:
    - port: 80
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  replicas: 1
  template:
    spec:
      containers:
        - name: app
          image: "registry.example.com/shop:1.9"
