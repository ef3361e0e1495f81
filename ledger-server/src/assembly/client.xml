<?xml version="1.0" encoding="UTF-8"?>
<!-- The ledger command alone. Its jar is compressed already, so the archive is a plain tar. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>client</id>
  <formats>
    <format>tar</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>src/assembly/client-files.xml</componentDescriptor>
  </componentDescriptors>
</assembly>
