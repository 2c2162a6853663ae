<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.lara</groupId>
    <artifactId>lara</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>lara-adapter-gremlin</artifactId>
  <description>Graphs behind a TinkerPop Gremlin Server</description>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-api</artifactId>
    </dependency>
    <!--
      Traversals and their binary format. TinkerPop's driver is not used: it reads a whole result
      into the heap however slowly that is taken, and cannot abandon one request.
    -->
    <dependency>
      <groupId>org.apache.tinkerpop</groupId>
      <artifactId>gremlin-util</artifactId>
      <version>3.7.4</version>
      <exclusions>
        <exclusion>
          <groupId>io.netty</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>jcl-over-slf4j</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
      <version>4.2.17.Final</version>
    </dependency>
  </dependencies>
</project>
