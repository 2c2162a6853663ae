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

  <artifactId>lara-builtins</artifactId>
  <description>SQL's functions, each defined once in Java with its types and its reference answer</description>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.obermuhlner</groupId>
      <artifactId>big-math</artifactId>
      <version>2.3.2</version>
    </dependency>
  </dependencies>
</project>
