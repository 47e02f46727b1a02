<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.cryptview</groupId>
    <artifactId>cryptview-parent</artifactId>
    <version>0.4.0</version>
  </parent>
  <artifactId>fuse-mount</artifactId>
  <description>The cryptview program: FUSE adapter, daemon and command line. Its classes are no API</description>

  <properties>
    <!-- All that the launcher needs ends up here. -->
    <lib>${project.build.directory}/lib</lib>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.cryptview</groupId>
      <artifactId>file-systems</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.serceman</groupId>
      <artifactId>jnr-fuse</artifactId>
      <version>0.5.8</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>

    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
      <version>1.28.0</version>
      <exclusions>
        <exclusion>
          <!-- Only the formats that we leave out need it. -->
          <groupId>commons-codec</groupId>
          <artifactId>commons-codec</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
      <version>0.10.2</version>
      <exclusions>
        <exclusion>
          <!-- It only finds the terminal's width, and our bar has a fixed one. -->
          <groupId>org.jline</groupId>
          <artifactId>jline-native</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>

    <resources>
      <resource>
        <directory>src/main/lib</directory>
        <targetPath>${lib}</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- These tests end before the optimising compiler would pay. -->
          <argLine>${argLine} -XX:TieredStopAtLevel=1</argLine>
          <environmentVariables>
            <!-- glibc then keeps every thread's blocks in the one heap that WipingTest searches. -->
            <MALLOC_ARENA_MAX>1</MALLOC_ARENA_MAX>
          </environmentVariables>
        </configuration>
      </plugin>
      <plugin>
        <!-- A daemon that runs still loads classes from the old jar, so the new one must be a new file. -->
        <artifactId>maven-clean-plugin</artifactId>
        <executions>
          <execution>
            <id>unlink-old-jar</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>clean</goal>
            </goals>
            <configuration>
              <excludeDefaultDirectories>true</excludeDefaultDirectories>
              <filesets>
                <fileset>
                  <directory>${lib}</directory>
                  <includes>cryptview.jar</includes>
                </fileset>
              </filesets>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- One jar starts faster than twenty, and BouncyCastle's signature alone takes a quarter second to check. -->
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.1</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${lib}/cryptview.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>META-INF/**</exclude>
                    <exclude>module-info.class</exclude>
                    <!-- Large parts that we never reach. Each entry of the jar costs time at start-up. -->
                    <exclude>org/bouncycastle/pqc/**</exclude>
                    <exclude>org/bouncycastle/jce/**</exclude>
                    <exclude>org/bouncycastle/jcajce/provider/*symmetric/**</exclude>
                    <exclude>jnr/constants/**</exclude>
                    <exclude>net/jpountz/lz4/**</exclude>
                    <exclude>**/liblz4-java.*</exclude>
                    <exclude>org/apache/commons/compress/compressors/**</exclude>
                    <exclude>org/apache/commons/compress/harmony/**</exclude>
                  </excludes>
                </filter>
              </filters>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>org.cryptview.Main</mainClass>
                  <manifestEntries>
                    <Implementation-Version>${project.version}</Implementation-Version>
                    <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <!-- Unpacked once here, jffi's native part needs no temporary folder at each start. -->
            <id>native-code</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>unpack-dependencies</goal>
            </goals>
            <configuration>
              <includeArtifactIds>jffi</includeArtifactIds>
              <includes>jni/x86_64-Linux/*,jni/aarch64-Linux/*,jni/Darwin/*</includes>
              <outputDirectory>${lib}</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
