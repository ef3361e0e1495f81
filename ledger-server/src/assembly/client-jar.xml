<?xml version="1.0" encoding="UTF-8"?>
<!-- The ledger command, for the archives that bring no runtime. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>${project.basedir}/../ledger-client/target/ledger.jar</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <dependencySets>
    <!-- A hardened container may have nowhere to unpack SQLite's library. -->
    <dependencySet>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.xerial:sqlite-jdbc</include>
      </includes>
      <outputDirectory>lib/native</outputDirectory>
      <fileMode>0755</fileMode>
      <directoryMode>0755</directoryMode>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>org/sqlite/native/Linux*/x86_64/*</include>
          <include>org/sqlite/native/Linux*/aarch64/*</include>
        </includes>
      </unpackOptions>
    </dependencySet>
    <!-- The same for JNA's, which a key in a PKCS#11 token needs. -->
    <dependencySet>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>net.java.dev.jna:jna</include>
      </includes>
      <outputDirectory>lib/native</outputDirectory>
      <fileMode>0755</fileMode>
      <directoryMode>0755</directoryMode>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>com/sun/jna/linux-x86-64/*</include>
          <include>com/sun/jna/linux-aarch64/*</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</component>
