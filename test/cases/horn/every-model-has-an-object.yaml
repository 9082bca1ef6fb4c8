source: derived
about: The domain is never empty, even when the only facts name no individual.
area: horn
ontology: |
  SubClassOf(owl:Thing ObjectSomeValuesFrom(:next :Cell))
rules: |
  open().
checks:
  - query: q() :- Cell(?x), open().
    certain: [[]]
  - query: q(?x) :- Cell(?x).
    certain: []
