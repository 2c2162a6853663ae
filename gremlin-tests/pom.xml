<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.lara</groupId>
    <artifactId>lara</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>lara-gremlin-tests</artifactId>
  <description>The Gremlin adapter against a real Gremlin Server</description>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-gremlin</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-integration-tests</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <!-- The bare client that a bulk read is measured against, on the Netty that Lara has. -->
    <dependency>
      <groupId>org.apache.tinkerpop</groupId>
      <artifactId>gremlin-driver</artifactId>
      <version>3.7.4</version>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
      <version>4.2.17.Final</version>
      <scope>test</scope>
    </dependency>
    <!-- It is built first, but its jars stay off the tests' class path. -->
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-gremlin-server</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
