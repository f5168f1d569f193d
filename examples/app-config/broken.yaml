name: shop
admin: ops
log-levle: warn
workers: 0

databases:
  primary:
    port: 70000
