<?xml version="1.0" encoding="UTF-8"?>
<!-- The ledger command alone, for any platform that has Java. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>client</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>src/assembly/common.xml</componentDescriptor>
    <componentDescriptor>src/assembly/client-jar.xml</componentDescriptor>
  </componentDescriptors>
</assembly>
