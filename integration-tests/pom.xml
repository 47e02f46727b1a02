<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.cryptview</groupId>
    <artifactId>cryptview-parent</artifactId>
    <version>0.4.0</version>
  </parent>
  <artifactId>integration-tests</artifactId>
  <description>The built program against real mounts and other implementations; benchmarks</description>

  <properties>
    <jmh.version>1.37</jmh.version>
    <integration.tags/>
    <integration.threads>3</integration.threads>
    <!-- With JMH's processor present, javac would warn of every annotation that is not JMH's. -->
    <lint.exceptions>,-processing</lint.exceptions>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.cryptview</groupId>
      <artifactId>volume-format</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.cryptview</groupId>
      <artifactId>volume-format</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.cryptview</groupId>
      <artifactId>crypto-engine</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli-codegen</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <!-- The manuals are made from its model. The tests start it through bin/cryptview. -->
      <groupId>org.cryptview</groupId>
      <artifactId>fuse-mount</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <annotationProcessorPaths combine.children="append">
                <path>
                  <groupId>org.openjdk.jmh</groupId>
                  <artifactId>jmh-generator-annprocess</artifactId>
                  <version>${jmh.version}</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- For the scripts that run this module's classes. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <overWriteReleases>true</overWriteReleases>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <skip>true</skip>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.5.6</version>
        <configuration>
          <includes>**/*Test.java</includes>
          <dependenciesToScan>org.cryptview:crypto-engine</dependenciesToScan>
          <systemPropertyVariables>
            <project.root>${maven.multiModuleProjectDirectory}</project.root>
            <tests.at.once>${integration.threads}</tests.at.once>
          </systemPropertyVariables>
          <groups>${integration.tags}</groups>
          <properties>
            <configurationParameters>
              ${junit.settings}
              junit.jupiter.execution.parallel.config.strategy = fixed
              junit.jupiter.execution.parallel.config.fixed.parallelism = ${integration.threads}
              junit.jupiter.testclass.order.default = org.cryptview.it.KernelClassesFirst
            </configurationParameters>
          </properties>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
