# The routes that are the same for any set of processes. openapi.py adds the rest.
paths:
  /:
    get:
      operationId: getLandingPage
      summary: Links to everything else
      tags: [Server]
      parameters: [$ref: "#/components/parameters/f"]
      responses: &document
        "200": {$ref: "#/components/responses/Document"}
        default: {$ref: "#/components/responses/Problem"}
  /conformance:
    get:
      operationId: getConformanceClasses
      summary: The conformance classes of this server
      tags: [Server]
      parameters: [$ref: "#/components/parameters/f"]
      responses: *document
  /health:
    get:
      operationId: getHealth
      summary: Whether the database answers, and how many workers are alive
      tags: [Server]
      responses: *document
  /processes:
    get:
      operationId: getProcesses
      summary: The processes, by task
      tags: [Server]
      parameters:
        - $ref: "#/components/parameters/f"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
        - $ref: "#/components/parameters/offset"
      responses: *document
  /processes/{processID}:
    get:
      operationId: getProcessDescription
      summary: The inputs and outputs of a process
      tags: [Server]
      parameters:
        - {name: processID, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/f"
      responses: *document
  /jobs:
    get:
      operationId: getJobs
      summary: The jobs, newest first
      tags: [Jobs]
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 10}}
        - $ref: "#/components/parameters/offset"
      responses: *document
  /jobs/{jobID}:
    get:
      operationId: getStatus
      summary: The status and progress of a job
      tags: [Jobs]
      parameters: [$ref: "#/components/parameters/jobID"]
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /jobs/{jobID}/results:
    get:
      operationId: getResult
      summary: The results of a job, or the reason why it failed
      tags: [Jobs]
      parameters: [$ref: "#/components/parameters/jobID"]
      responses:
        "200": {$ref: "#/components/responses/Results"}
        default: {$ref: "#/components/responses/Problem"}

components:
  parameters:
    f: {name: f, in: query, schema: {type: string, enum: [json, html]}}
    offset: {name: offset, in: query, schema: {type: integer, minimum: 0, maximum: 2147483648, default: 0}}
    jobID: {name: jobID, in: path, required: true, schema: {type: string}}
    prefer:
      name: Prefer
      in: header
      description: With respond-async, the answer is the status of a job rather than its results.
      schema: {type: string, example: respond-async}
  responses:
    Document:
      description: The document.
      content:
        application/json: {schema: {type: object}}
        text/html: {schema: {type: string}}
    Status:
      description: The status of the job.
      content:
        application/json: {schema: {$ref: "#/components/schemas/statusInfo"}}
    Results:
      description: A map from output id to value; or, for a raw response, the values themselves.
      content:
        application/json: {schema: {}}
        application/geo+json: {schema: {type: object}}
        multipart/related: {schema: {type: string, format: binary}}
    Problem:
      description: What went wrong.
      content:
        application/json: {schema: {$ref: "#/components/schemas/problem"}}
  schemas:
    output:
      type: object
      properties:
        transmissionMode: {type: string, enum: [value]}
    link:
      type: object
      required: [href]
      properties: {href: {type: string}, rel: {type: string}, type: {type: string}, title: {type: string}}
    statusInfo:
      type: object
      required: [type, jobID, status]
      properties:
        type: {type: string, enum: [process]}
        jobID: {type: string}
        processID: {type: string}
        status: {type: string, enum: [accepted, running, successful, failed, dismissed]}
        progress: {type: integer, minimum: 0, maximum: 100}
        message: {type: string}
        created: &time {type: string, format: date-time}
        started: *time
        finished: *time
        updated: *time
        links: {type: array, items: {$ref: "#/components/schemas/link"}}
    problem:
      type: object
      required: [type, title, status, detail, code]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        code: {type: string}
        input: {type: string, description: The input at fault.}
