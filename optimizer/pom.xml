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

  <artifactId>lara-optimizer</artifactId>
  <description>The laws, cost, placement and EXPLAIN</description>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-algebra</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <!-- The tests write their queries as text, and check each rewrite's rows on the hub. -->
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-language</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-relational</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
