# cryptview with a Java runtime of its own. docs/docker.md has recipes.
# It needs no BuildKit.
ARG BASE=debian:12-slim
# The base to compile on. It may carry a host's own Maven settings, which stay out of the image.
ARG BUILD_BASE=${BASE}

FROM ${BUILD_BASE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends default-jdk-headless maven binutils
WORKDIR /source
COPY . .
RUN mvn -B -q -pl fuse-mount -am -Dmaven.test.skip package
RUN jlink --add-modules java.base,java.logging,java.xml,jdk.unsupported \
      --strip-debug --no-header-files --no-man-pages --output /opt/cryptview/java \
    && mkdir /opt/cryptview/bin && cp bin/cryptview /opt/cryptview/bin \
    && cp -R fuse-mount/target/lib /opt/cryptview

FROM ${BASE}
RUN apt-get update && apt-get satisfy -y --no-install-recommends \
      'libfuse2t64 | libfuse2, fuse3, libext2fs2t64 | libext2fs2, e2fsprogs, mount, libargon2-1, libgcrypt20, libstdc++6' \
      'fuse2fs, ntfs-3g, fusefat, exfat-fuse, squashfuse, dosfstools, exfatprogs' \
      'qemu-utils, libnbd0, libewf2' \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
COPY --from=build /opt/cryptview /opt/cryptview
ENV JAVA_HOME=/opt/cryptview/java
# The first run makes the class archive.
RUN ln -s /opt/cryptview/bin/cryptview /usr/local/bin/cryptview && cryptview --version
WORKDIR /work
ENTRYPOINT ["cryptview"]
CMD ["--help"]
