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

  <artifactId>lara-accumulo-tests</artifactId>
  <description>The Accumulo adapter against a mini cluster with two tablet servers</description>

  <properties>
    <!-- The cluster's JVMs take their flags from the environment. These start them sooner. -->
    <accumulo.jvmFlags>-XX:+UseSerialGC -XX:TieredStopAtLevel=1</accumulo.jvmFlags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.lara</groupId>
      <artifactId>lara-adapter-accumulo</artifactId>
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
    <dependency>
      <groupId>org.apache.accumulo</groupId>
      <artifactId>accumulo-minicluster</artifactId>
      <version>2.1.4</version>
      <scope>test</scope>
    </dependency>
    <!-- ZooKeeper's server needs it, and leaves it to its user. -->
    <dependency>
      <groupId>io.dropwizard.metrics</groupId>
      <artifactId>metrics-core</artifactId>
      <version>4.2.19</version>
      <scope>test</scope>
    </dependency>
    <!-- The example over four stores needs a Gremlin Server. It is built first, but its jars stay off the tests' class path. -->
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

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <environmentVariables>
            <JDK_JAVA_OPTIONS>${accumulo.jvmFlags}</JDK_JAVA_OPTIONS>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
