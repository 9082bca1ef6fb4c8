<?xml version="1.0" encoding="UTF-8"?>
<!-- Names HermiT, so that Maven can fetch it for the benchmarks. Nothing is built. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>ergoql</groupId>
  <artifactId>hermit-peer</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>net.sourceforge.owlapi</groupId>
      <artifactId>org.semanticweb.hermit</artifactId>
      <version>1.4.5.519</version>
    </dependency>
  </dependencies>
</project>
