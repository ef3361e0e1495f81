<?xml version="1.0" encoding="UTF-8"?>
<!-- The ledger command for this platform, inside the runtime that LinkRuntime.java makes. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>self-contained</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>src/assembly/common.xml</componentDescriptor>
  </componentDescriptors>
  <!-- The modes are stated, so that any user can run it, whatever the builder's umask. -->
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/link/runtime</directory>
      <outputDirectory>runtime</outputDirectory>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
      <excludes>
        <exclude>bin/*</exclude>
        <exclude>lib/jspawnhelper</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/link/runtime</directory>
      <outputDirectory>runtime</outputDirectory>
      <fileMode>0755</fileMode>
      <directoryMode>0755</directoryMode>
      <includes>
        <include>bin/*</include>
        <include>lib/jspawnhelper</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
