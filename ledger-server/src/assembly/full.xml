<?xml version="1.0" encoding="UTF-8"?>
<!-- Both commands. The jars are compressed already, so the archive is a plain tar. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>full</id>
  <formats>
    <format>tar</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>src/assembly/client-files.xml</componentDescriptor>
  </componentDescriptors>
  <files>
    <file>
      <source>${project.build.directory}/ledger-server.jar</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/../bin/ledger-server</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/deps</directory>
      <outputDirectory>lib/deps</outputDirectory>
      <fileMode>0644</fileMode>
    </fileSet>
    <fileSet>
      <directory>${project.basedir}/../config</directory>
      <outputDirectory>config</outputDirectory>
      <excludes>
        <exclude>lint/**</exclude>
        <exclude>compose.yaml</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
