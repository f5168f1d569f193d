# A small part of the shape of a GitHub Actions workflow.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
required: ["on", jobs]
properties:
  jobs:
    type: object
    additionalProperties:
      type: object
      required: [runs-on, steps]
      additionalProperties: false
      properties:
        runs-on: {type: string}
        timeout-minutes: {type: integer}
        steps: {type: array, items: {type: object}}
