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

  <artifactId>lara-benchmarks</artifactId>
  <description>Lara against its peers, as ratios in one run</description>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-server</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-array</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-files</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-testkit</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-keyvalue</artifactId>
    </dependency>
    <dependency>
      <groupId>io.trino.tpcds</groupId>
      <artifactId>tpcds</artifactId>
      <version>1.4</version>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.derby</groupId>
      <artifactId>derby</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.hsqldb</groupId>
      <artifactId>hsqldb</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
