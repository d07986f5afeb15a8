#!/bin/sh
# Makes base.tar, a stand-in for the image's base that needs no registry: a runtime linked from the JDK in $1, and this
# machine's shell and C library. It is in the format of "docker save".
set -eu

mkdir -p base/files/dev base/files/proc base/files/tmp
cd base
"$1/bin/jlink" --add-modules java.se,jdk.unsupported,jdk.crypto.ec --output files/opt/java

programs="/bin/sh /usr/bin/dirname /usr/bin/env /usr/bin/getconf /usr/bin/readlink /usr/bin/uname"
# shellcheck disable=SC2086
libraries=$(ldd $programs "$1/lib/server/libjvm.so" "$1/lib/libzip.so" | awk '/^\t/ && !/jvm/' | grep -o '/[^ ]*' | sort -u)
libc=$(dpkg --listfiles "libc6:$(dpkg --print-architecture)" | grep -E '/lib(dl|m|pthread|rt)\.so')
# shellcheck disable=SC2046,SC2086
cp --dereference --parents $programs $(printf '%s\n' $libraries $libc | sort -u) files
chmod -R a+rX files
tar -cf layer.tar -C files .

cat >config.json <<END
{"os": "linux", "architecture": "$(dpkg --print-architecture)",
 "config": {"Env": ["PATH=/usr/local/bin:/usr/bin:/bin", "JAVA_HOME=/opt/java"]},
 "rootfs": {"type": "layers", "diff_ids": ["sha256:$(sha256sum layer.tar | cut -d' ' -f1)"]}}
END
gzip -1 layer.tar
echo '[{"Config": "config.json", "Layers": ["layer.tar.gz"]}]' >manifest.json
tar -cf ../base.tar manifest.json config.json layer.tar.gz
