<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds the fuzz targets with the modules that they call, so that nothing has to be installed. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.ledgerwitness</groupId>
    <artifactId>ledger-witness</artifactId>
    <version>1.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>fuzz-reactor</artifactId>
  <packaging>pom</packaging>

  <modules>
    <module>../../proofs</module>
    <module>../../ledger-client</module>
    <module>../../ledger-server</module>
    <module>pom.xml</module>
  </modules>
</project>
