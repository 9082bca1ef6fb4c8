# schema.graphql comes from `ergoql schema`. `npm run client:types` makes it, and then runs this.
schema: examples/client/schema.graphql
documents: examples/client/operations.graphql
generates:
  examples/client/generated.ts:
    plugins:
      - typescript
      - typescript-operations
      - typed-document-node
    config:
      documentMode: string
      onlyOperationTypes: true
      enumsAsTypes: true
      skipTypename: true
      useTypeImports: true
      disableDescriptions: true
      defaultScalarType: string | number
hooks:
  afterAllFileWrite: biome format --write
