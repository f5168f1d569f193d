# yaml-language-server: $schema=app.schema.json
name: shop
admin: ops@example.com
debug: false
max-upload: 10MiB
allowed-hosts: [example.com]

databases:
  primary: &primary
    host: db1.example.com
    version: "16.10"
    idle-timeout: 90
  replica:
    <<: *primary
    host: db2.example.com
