# The routes of an operator's collection, by the type of its provider. openapi.py puts them under /collections/ID.
any:
  "":
    get:
      summary: What the collection holds, and its extent
      parameters: &format [$ref: "#/components/parameters/f"]
      responses: &responses
        "200":
          description: The document.
          content:
            application/json: {schema: {type: object}}
            application/geo+json: {schema: {type: object}}
            application/schema+json: {schema: {type: object}}
            "*/*": {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Problem"}
  /schema:
    get: {summary: The properties and their types, parameters: *format, responses: *responses}
feature: &items
  /queryables:
    get: {summary: The properties that a query can name, parameters: *format, responses: *responses}
  /items:
    get:
      summary: A page of features. Any queryable property is a parameter too
      parameters:
        - {name: f, in: query, schema: {type: string, enum: [json, html, jsonld, csv]}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1}}
        - $ref: "#/components/parameters/offset"
        - &bbox {name: bbox, in: query, explode: false, schema: {type: array, items: {type: number}, minItems: 4, maxItems: 6}}
        - &datetime {name: datetime, in: query, schema: {type: string}}
        - &properties {name: properties, in: query, explode: false, schema: {type: array, items: {type: string}}}
        - {name: sortby, in: query, explode: false, schema: {type: array, items: {type: string}}}
        - {name: crs, in: query, schema: {type: string}}
        - {name: bbox-crs, in: query, schema: {type: string}}
      responses: *responses
  /items/{featureId}:
    get:
      summary: One feature
      parameters:
        - {name: featureId, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/f"
      responses: *responses
record: *items
coverage:
  /coverage:
    get:
      summary: The values, or a part of them
      parameters: [{name: f, in: query, schema: {type: string}}, *bbox, *datetime, *properties]
      responses: *responses
