source: Lukumbuzya 2024, Example 3.2.8, mended, with a closed class added
about: Every model is infinite, so a search through finite domains finds none and wrongly proves everything.
area: closed
ontology: |
  SubClassOf(ObjectOneOf(:a) ObjectComplementOf(:A))
  SubClassOf(owl:Thing ObjectExactCardinality(1 :r :A))
  InverseFunctionalObjectProperty(:r)
  ClassAssertion(:Listed :b)
  ClassAssertion(:Listed :c)
  ClassAssertion(:Listed :d)
settings:
  closed: [Listed]
checks:
  - consistent: true
    basis: derived
    why: An endless chain from a is a model.
  - query: q() :- A(?x), -Listed(?x).
    certain: [[]]
    basis: derived
    why: The chain from a never meets itself, so A is infinite, while Listed has three members.
  - query: q(?x) :- r(a, ?x), Listed(?x).
    certain: []
    possible: [[b], [c], [d]]
    basis: derived
    why: The chain may pass through any listed object, or through none.
  - query: q(?x) :- r(a, ?x), r(?x, ?x), Listed(?x).
    possible: []
    basis: derived
    why: It would have two predecessors.
  - query: q(?x) :- A(?x).
    certain: []
    possible: [[b], [c], [d]]
    basis: derived
    why: b, c and d may each start a chain of their own.
  - entails: SubClassOf(:A :Listed)
    expect: false
    basis: derived
    why: No model has so few members of A.
