# cryptview with a Java runtime of its own. docs/docker.md has recipes.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
# The secrets are optional. They carry a host's own package settings, and stay out of the image.
RUN --mount=type=secret,id=apt,target=/etc/apt/apt.conf.d/99host \
    apt-get update && apt-get install -y --no-install-recommends default-jdk-headless maven binutils
WORKDIR /source
COPY . .
RUN --mount=type=secret,id=maven,target=/root/.m2/settings.xml \
    --mount=type=secret,id=cacerts \
    if [ -s /run/secrets/cacerts ]; then export MAVEN_OPTS=-Djavax.net.ssl.trustStore=/run/secrets/cacerts; fi; \
    mvn -B -q -pl fuse-mount -am -Dmaven.test.skip package
RUN jlink --add-modules java.base,java.logging,java.xml,jdk.unsupported \
      --strip-debug --no-header-files --no-man-pages --output /opt/cryptview/java \
    && mkdir /opt/cryptview/bin && cp bin/cryptview /opt/cryptview/bin \
    && cp -R fuse-mount/target/lib /opt/cryptview

FROM ${BASE}
RUN --mount=type=secret,id=apt,target=/etc/apt/apt.conf.d/99host \
    apt-get update && apt-get satisfy -y --no-install-recommends \
      'libfuse2t64 | libfuse2, fuse3, fuse2fs, ntfs-3g, e2fsprogs, mount, libargon2-1, libstdc++6' \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
COPY --from=build /opt/cryptview /opt/cryptview
ENV JAVA_HOME=/opt/cryptview/java
# The first run makes the class archive.
RUN ln -s /opt/cryptview/bin/cryptview /usr/local/bin/cryptview && cryptview --version
WORKDIR /work
ENTRYPOINT ["cryptview"]
CMD ["--help"]
