ontology: [ontology.ofn]
data: [facts.ttl]

# These lists are whole: what is not on them is not in them.
closed: [EmbargoedCountry, FreePort]

# A supplier is flagged only when something forces it, and is otherwise approved.
minimize: [FlaggedSupplier]
