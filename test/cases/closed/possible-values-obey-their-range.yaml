source: derived
about: A possible row may need an unnamed value, which the property's range still binds.
area: closed
ontology: |
  SubClassOf(owl:Thing ObjectOneOf(:a :b))
  DataPropertyRange(:level DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer))
checks:
  - query: q(?x) :- level(?x, ?v), ?v < 0.
    possible: []
  - query: q(?x) :- level(?x, ?v), ?v < 1.
    certain: []
    possible: [[a], [b]]
