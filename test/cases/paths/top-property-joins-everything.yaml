source: derived
about: A step along the top property reaches every object.
area: paths
ontology: |
  ClassAssertion(:Depot :a)
  ObjectPropertyAssertion(:road :b :c)
checks:
  - query: q(?y) :- (owl:topObjectProperty/road)(a, ?y).
    certain: [[c]]
