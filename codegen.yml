# Types the resolvers of the schema's fixed part. Run `npx graphql-codegen` after changing schema/.
schema: schema/*.graphql
generates:
  src/graphql/generated.ts:
    plugins:
      - typescript
      - typescript-resolvers
    config:
      contextType: unknown
      rootValueType: ./session.js#Session
      mappers:
        Reasoner: ./scope.js#Scope
        ReasonerAnswer: ./questions/rows.js#RowPage
        ReasonerChanges: ./changes.js#Changes
        ReasonerSparqlAnswer: ./questions/sparql.js#SparqlRowPage
        ReasonerSparqlRow: ../reasoning/sparql/page.js#SparqlRow
        ReasonerCountRow: ./questions/count.js#CountRow
        ReasonerDegreeRow: ./questions/grades.js#NumberRow
        ReasonerProbabilityRow: ./questions/grades.js#NumberRow
        ReasonerBoundsRow: ./questions/grades.js#IntervalRow
        ReasonerRow: ../logic/selection.js#Place
      enumsAsTypes: true
      immutableTypes: true
      useTypeImports: true
      disableDescriptions: true
      avoidOptionals:
        defaultValue: true
hooks:
  afterAllFileWrite: biome check --write
