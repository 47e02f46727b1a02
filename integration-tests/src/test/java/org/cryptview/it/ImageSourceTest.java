package org.cryptview.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cryptview.os.process.Resources;
import org.cryptview.source.Source;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Images that qemu-img made, and the files that they name. */
@LittleCryptography
class ImageSourceTest extends SourceTest {
    private static final String TOOLS = """
            noise 1M >data; mkdir in private; cp data private/secret
            overlay() { qemu-img create -qu -f qcow2 -b "$2" -F "${3:-raw}" "$1" 1M; }
            descriptor() {
              printf '# Disk DescriptorFile\\nversion=1\\nCID=1\\nparentCID=ffffffff\\ncreateType="monolithicFlat"\\n%b\\n' "$1" >in/c
            }
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            qcow2 | compat=1.1                     | true
            qcow2 | compat=0.10                    | true
            qcow2 | data_file=clusters             | true
            vpc   | force_size=on                  | false
            vhdx  | block_size=1M                  | true
            vmdk  | subformat=monolithicSparse     | true
            vmdk  | subformat=twoGbMaxExtentSparse | true
            vmdk  | subformat=monolithicFlat       | true
            vdi   | static=off                     | true
            """)
    void qemuReadsWhatManyThreadsWrote(String format, String options, boolean checkable) throws IOException {
        String name = "-a,b=c: %s'.img";
        write("name", "./" + name);
        make("noise 1M >data; truncate -s 6M data; qemu-img convert -O %s -o %s data \"$(<name)\""
                .formatted(format, options));
        byte[] expected = bytesOf("data");
        try (Resources resources = new Resources()) {
            scribble(claim(source(name, false), true, resources), expected);
        }
        make("qemu-img convert -f " + format + " \"$(<name)\" back"
                + (checkable ? "; qemu-img check \"$(<name)\"" : ""));
        assertThat(bytesOf("back")).isEqualTo(expected);
    }

    @Test
    void aFixedVhdIsItsRawBytesWithoutTheFooter() throws IOException {
        make("noise 1M >data; qemu-img convert -O vpc -o subformat=fixed,force_size=on data c");
        assertThat(source("c", false).isRaw()).isTrue();
        assertThat(bytesOf(source("c", false))).isEqualTo(bytesOf("data"));
    }

    /** The disk has 2048 sectors, and its geometry 2040 or 2108. */
    @ParameterizedTest
    @CsvSource({"vbox, 30, 2048", "'wa  ', 30, 2048", "vbox, 31, 2048", "'vpc ', 30, 2048", "'vpc ', 31, 2108"})
    void aVhdLosesNoSectorToItsGeometry(String creator, int cylinders, int sectors) throws IOException {
        make(TOOLS + "qemu-img convert -O vpc -o force_size=on data c; overlay top c vpc");
        ByteBuffer image = ByteBuffer.wrap(bytesOf("c"));
        image.put(28, creator.getBytes(US_ASCII))
                .putInt(56, cylinders << 16 | 4 << 8 | 17)
                .putInt(64, 0);
        image.putInt(
                64, ~IntStream.range(0, 512).map(at -> image.get(at) & 0xff).sum());
        Files.write(folder.resolve("c"), image.array());
        assertThat(bytesOf(source("c", false))).isEqualTo(Arrays.copyOf(bytesOf("data"), sectors * 512));
        assertThat(bytesOf(source("top", false))).isEqualTo(bytesOf("data"));
    }

    @Test
    void anImageHasOneWriterOrManyReadersAndCanAlwaysBeLookedAt() throws IOException {
        make("qemu-img create -qf qcow2 c 1M");
        Source image = source("c", false);
        try (Resources resources = new Resources()) {
            image.look(resources);
            Storage writer = claim(image, true, resources);
            writer.write(0, ByteBuffer.wrap(new byte[] {7}));
            writer.sync();
            assertThat(bytesOf(image)).startsWith(7);
            for (boolean writing : List.of(true, false)) {
                Failure refusal = failure(() -> claim(image, writing, resources));
                assertThat(refusal.code()).isEqualTo(ExitCode.BUSY);
                assertThat(refusal).hasMessageContaining("Failed to get").hasMessageNotContaining("json:");
            }
        }
        try (Resources resources = new Resources()) {
            claim(image, false, resources);
            claim(image, false, resources);
            assertThat(failure(() -> image.openForKeys(resources)).code()).isEqualTo(ExitCode.BUSY);
        }
    }

    @Test
    void aHoleHidesTheBackingFile() throws IOException {
        make(TOOLS + "overlay c data");
        byte[] expected = bytesOf("data");
        Arrays.fill(expected, 1001, 301_001, (byte) 0);
        try (Resources resources = new Resources()) {
            claim(source("c", false), true, resources).punchHole(1001, 300_000);
        }
        assertThat(bytesOf(source("c", false))).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "cp data in/a:b,c; overlay in/c a:b,c",
                "mkdir in/sub; cp data in/sub/base; overlay in/sub/middle base; overlay in/c \"$PWD/in/sub/middle\" qcow2",
                "qemu-img convert -O vdi data in/base; overlay in/c base vdi; printf '\\1' | put in/c 112",
                "qemu-img convert -O vmdk data in/base; qemu-img create -qf vmdk -b base -F vmdk in/c",
                // A guest has written an image's header to its raw disk.
                "overlay head ../private/secret; put data <head; cp data in/base; overlay in/c base"
            })
    void aChainWithinTheFolderIsFollowed(String making) throws IOException {
        make(TOOLS + making);
        assertThat(bytesOf(source("in/c", false))).isEqualTo(bytesOf("data"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "overlay in/c ../private/secret",
                "overlay in/c \"$PWD/private/secret\"",
                "ln -s ../private/secret in/base; overlay in/c base",
                "ln -s ../private in/sub; overlay in/c sub/../private/secret",
                "overlay in/middle ../private/secret; overlay in/c middle qcow2",
                "qemu-img convert -O qcow2 -o \"data_file=$PWD/private/secret\" data in/c",
                "descriptor 'RW 2048 FLAT \"../private/secret\" 0'",
                "descriptor ' \\tRW 2048 FLAT \"link\" 0\\r'; ln -s ../private/secret in/link",
                "qemu-img convert -O vmdk data private/secret; qemu-img create -qf vmdk -b ../private/secret -F vmdk in/c",
                "overlay in/c 'json:{\"file.driver\":\"file\",\"file.filename\":\"'\"$PWD\"'/private/secret\"}'"
            })
    void aFileElsewhereIsReadOnlyOnRequest(String making) throws IOException {
        make(TOOLS + making);
        Failure refusal = failure(() -> source("in/c", false));
        assertThat(refusal).hasMessageContaining("private/secret");
        assertThat(refusal.hint().orElseThrow()).contains("--follow-backing-files");
        assertThat(bytesOf(source("in/c", true))).isEqualTo(bytesOf("data"));
    }

    @Test
    void aUrlIsNotContactedUnlessAsked() throws IOException {
        make(TOOLS + """
                nbdkit -U "$PWD/socket" --filter=log file data logfile="$PWD/log"
                overlay c "nbd+unix:///?socket=$PWD/socket"
                """);
        assertThat(failure(() -> source("c", false))).hasMessageContaining("nbd+unix:///?socket=");
        assertThat(sh("cat log")).doesNotContain("onnect");
        assertThat(bytesOf(source("c", true))).isEqualTo(bytesOf("data"));
        assertThat(sh("cat log")).contains("onnect");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '`', textBlock = """
            qemu-img create -f vpc in/c 1M; printf '\\4' | put in/c 63          # differencing VHD image
            qemu-img create -f vhdx in/c 8M; printf '\\2' | put in/c 3211268    # differencing VHDX image
            qemu-img create -f vhdx in/c 8M; printf '\\20' | put in/c 3211297   # sectors of 4096 bytes
            qemu-img create -f vdi in/c 1M; printf '\\4' | put in/c 76          # differencing VDI image
            qemu-img create -f qcow in/c 1M                                     # qcow version 1
            overlay in/c gone                                                   # cannot open gone, which
            overlay in/c b qcow2; overlay in/b c qcow2                          # lead back to
            overlay in/c b qed                                                  # in the format qed
            overlay in/c pipe; mkfifo in/pipe                                   # no ordinary file
            overlay in/c b; printf '\\1' | put in/c 16                          # header is damaged
            overlay in/c $'\\xff'                                               # other than UTF-8
            qemu-img create -f qcow2 in/c 1M; printf '\\4' | put in/c 79        # does not name that
            qemu-img create -f qcow2 in/c 1M; printf '\\1' | put in/c 72        # Unsupported qcow2 feature
            descriptor 'RW 2048\\nFLAT "../private/secret" 0'                   # kind of extent
            descriptor 'RW 2048 ZERO'                                           # kind of extent
            descriptor 'RW 1 SPARSE "b"'; printf KDMV >in/b                     # no room for data
            descriptor ''; sed -i s/ffffffff/12345678/ in/c                     # changes to a parent
            """)
    void whatCannotBeReadRightIsRefused(String making, String words) {
        make(TOOLS + making);
        assertThat(failure(() -> bytesOf(source("in/c", false)))).hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a               | touch a.ovf; tar -cf a a.ovf data                                | is an OVA         | tar -xkvf /
            e               | printf 'EVF2\\r\\n\\x81' >e                                       | is an Ex01        | as E01
            d-delta.vmdk    | printf COWD >d-delta.vmdk; touch d.vmdk                          | is a VMware delta | /d.vmdk
            d-sesparse.vmdk | printf '\\xbe\\xba\\xfe\\xca' >d-sesparse.vmdk                     | is a VMware delta | its descriptor
            d-s001.vmdk     | qemu-img convert -O vmdk -o subformat=twoGbMaxExtentSparse data d.vmdk | is one extent | /d.vmdk
            """)
    void aFileAroundADiskOrAPieceOfOneIsNamed(String name, String making, String words, String hint) {
        make(TOOLS + making);
        Failure refusal = failure(() -> source(name, false));
        assertThat(refusal).hasMessageContaining(words);
        assertThat(refusal.hint().orElseThrow()).contains(hint);
    }

    @Test
    @Quick
    void aStartStillReachesIntoAnOva() {
        sh("""
                noise 64K >data; plain=(--type plain -c aes-xts-plain64 -s 256 --hash sha256)
                cryptview encrypt data c "${plain[@]}" <key; touch a.ovf; tar -cf a a.ovf c
                cryptview decrypt a out --start 1024 "${plain[@]}" <key; cmp -n 64K data out
                """);
    }

    @Test
    void aCompressedVmdkIsReadOnly() throws IOException {
        make("noise 1M >data; qemu-img convert -O vmdk -o subformat=streamOptimized data c");
        assertThat(source("c", false).readOnlyReason()).isPresent();
        assertThat(bytesOf(source("c", false))).isEqualTo(bytesOf("data"));
    }
}
