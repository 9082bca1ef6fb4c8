# NEO4J_PASSWORD=<at least 8 characters> docker compose up
# ERGOQL_PROJECT names the folder that holds ergoql.yaml.
services:
  neo4j:
    image: neo4j:5.26
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to at least 8 characters.}
      NEO4J_dbms_usage__report_enabled: "false"
      # A load is one transaction, which the heap must hold.
      NEO4J_server_memory_heap_max__size: 3g
      NEO4J_server_memory_pagecache_size: 1g
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - facts:/data
    healthcheck:
      test: [CMD-SHELL, 'cypher-shell -u neo4j -p "$${NEO4J_AUTH#*/}" "RETURN 1"']
      interval: 5s
      timeout: 20s
      retries: 30
    restart: unless-stopped

  gateway:
    build: .
    environment:
      ERGOQL_STORE: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD}
    ports:
      - 127.0.0.1:4000:4000
    volumes:
      - ${ERGOQL_PROJECT:-./examples/supply-chain}:/project:ro
    depends_on:
      neo4j:
        condition: service_healthy
    init: true
    restart: unless-stopped

volumes:
  facts:
