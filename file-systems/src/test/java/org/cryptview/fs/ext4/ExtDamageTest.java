package org.cryptview.fs.ext4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.DirectoryEntry;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileStatus;
import org.cryptview.fs.tree.FileType;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** File systems with one field damaged each. */
@Timeout(120)
class ExtDamageTest {
    private static final NewFile FILE = NewFile.of(0x81a4, 0, 0);

    @TempDir
    Path folder;

    /** "bystander" is sound in every case, and nothing is done to it. */
    private ExtImage makeImage(String options, String damage) throws IOException {
        return new ExtImage(folder, """
                put() { dd of="$1" bs=1 seek="$2" conv=notrunc 2>/dev/null; }
                mkdir -p tree/folder/inner tree/large; seq 20000 >tree/bystander; seq 9000 >tree/file; ln -s "$(printf %%0100d 1)" tree/link
                seq -f tree/large/%%060g 100 | xargs touch
                for block in 0 4 8 12 16 20; do echo a | put tree/scattered $((block * 1024)); done
                mke2fs -qF -b 1024 -N 256 %s -d tree image 4M; debugfs -w -R "ea_set file user.a $(printf %%0400d 1)" image
                e2fsck -fyD image >&2 || true
                ask() { debugfs -R "$1" image 2>/dev/null; }; change() { debugfs -w -R "$1" image; }
                poke() { printf "$3" | put image $(($1 * 1024 + $2)); }
                table=$(ask stats | sed -n 's/.*inode table at \\([0-9]*\\).*/\\1/p'); bitmap=$(ask stats | sed -n 's/.*block bitmap at \\([0-9]*\\).*/\\1/p')
                ask 'stat bystander' | awk 'NR == 1 {print $2}' >bystander; leaf=$(ask 'stat scattered' | grep -o 'ETB0):[0-9]*' | cut -d: -f2 || true)
                %s
                """.formatted(options, damage));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    ext4 | change 'sif file mode 0'                     | its mode names no type
                    ext4 | change 'sif file links_count 0'              | it is deleted, but
                    ext4 | change 'sif file size 0x7000000000000000'    | its size is
                    ext4 | change 'sif file extra_isize 1000'           | extra fields
                    ext4 | change 'sif file flags 0x10080000'           | a feature that the file system lacks
                    ext4 | change 'sif file block[0] 0'                 | root of its extent tree
                    ext4 | change 'sif file block[1] 0x90004'           | root of its extent tree
                    ext4 | change 'sif file block[4] 0'                 | an empty extent
                    ext4 | change "sif file block[5] $table"            | which no file can have
                    ext4 | change "sif file block[5] $(ask 'bmap <8> 5')" | which no file can have
                    ext4 | change 'sif file block[5] 99999'             | which no file can have
                    ext4 | change 'sif file block[5] 3900'              | which the bitmap calls free
                    ext4 | change 'sif file file_acl 3900'              | ttribute
                    ext4 | change 'sif link size 500'                   | the link's target
                    ext4 | change 'sif folder size 0'           | not even its first block
                    ext4 | change 'ln / folder/up'                      | contains itself
                    ext4 | poke $leaf 20 x                              | checksum
                    ext4 | poke $(ask 'bmap folder 0') 33 x             | checksum
                    ext4 | poke $((table + 3)) 9 x                      | checksum
                    ext4 | poke $bitmap 480 x                           | checksum
                    ext4 | poke 2 12 x                                  | descriptor of group 0
                    ext4 | poke $(ask 'bmap <8> 0') 0 x                 | its journal has no superblock
                    ext4 | poke $(ask 'bmap <8> 0') 17 x                | its journal has an impossible size
                    ext4 | change 'sif <2> mode 0100644'                | no top directory
                    ext3 | change "sif file block[IND] $table"          | which no file can have
                    ext3 | change "freeb $(ask 'bmap bystander 0')"     | disagree with its descriptor
                    ext3 | change 'freei bystander'                     | disagree with its descriptor
                    ext3 | poke $(ask 'bmap folder 0') 4 '\\0'          | bytes long
                    ext3 | poke $(ask 'bmap folder 0') 27 x             | no possible inode
                    ext3 | poke $(ask 'bmap large 0') 30 '\\7'          | index is not sound
                    ext3 | poke $(ask 'bmap large 0') 34 '\\377'        | index is not sound
                    ext3 | poke $(ask 'bmap large 0') 36 '\\0'          | leads back to itself
                    ext3 | poke $(ask 'bmap large 0') 37 x              | lacks its block
                    """)
    void damageIsAnErrorAndDoesNoFurtherHarm(String type, String damage, String finding) throws IOException {
        ExtImage image = makeImage("-t " + type, damage);
        assertThatThrownBy(() -> useAndDeleteEverything(image.storage()))
                .isInstanceOf(CorruptionException.class)
                .hasMessageContaining(finding);
        image.sh("e2fsck -fy image >&2 || true; debugfs -R \"cat <$(cat bystander)>\" image | cmp - tree/bystander");
    }

    /** Without checksums, the most gets through to our code and to the library. */
    @ParameterizedTest
    @ValueSource(strings = {"-t ext4 -O ^metadata_csum", "-t ext3"})
    void noDamagedByteOfMetadataHangsOrCrashesIt(String options) throws IOException {
        byte[] sound = makeImage(options, "e2image -r image metadata").bytes();
        byte[] metadata = Files.readAllBytes(folder.resolve("metadata"));
        int[] places = IntStream.range(0, metadata.length)
                .filter(at -> metadata[at] != 0 && metadata[at] != -1 && metadata[at] != '0')
                .toArray();
        SplittableRandom random = new SplittableRandom(1);
        int noticed = 0;
        for (int round = 0; round < Integer.getInteger("damage.rounds", 150); round++) {
            byte[] damaged = sound.clone();
            damaged[places[random.nextInt(places.length)] + random.nextInt(2)] ^= (byte) (1 + random.nextInt(255));
            try {
                useAndDeleteEverything(new MemoryStorage(damaged));
            } catch (IOException expected) {
                assertThat(expected.getMessage()).as("round %d", round).doesNotContain("internal error");
                noticed++;
            }
        }
        assertThat(noticed).isGreaterThan(20);
    }

    @Test
    void trimmingDiscardsNothingThatADamagedBitmapCallsFree() throws IOException {
        ExtImage image = makeImage("-t ext3", "change \"freeb $(ask 'bmap bystander 0')\"");
        try (Vfs files = ExtImage.openToWrite(image.storage())) {
            assertThatThrownBy(() -> files.trim(0, -1, 0)).hasMessageContaining("disagree with its descriptor");
        }
    }

    private static void useAndDeleteEverything(Storage image) throws IOException {
        try (Vfs files = ExtImage.openToWrite(image)) {
            empty(files, files.root(), 0);
        }
    }

    private static void empty(Vfs files, FileId directory, int depth) throws IOException {
        FileId added = files.create(directory, FileName.of("added"), FILE).id();
        files.write(added, 0, ByteBuffer.allocate(20_000));
        files.forget(added, 1);
        for (List<DirectoryEntry> batch = files.list(directory, 0).entries();
                !batch.isEmpty();
                batch = files.list(directory, batch.get(batch.size() - 1).position())
                        .entries()) {
            for (DirectoryEntry entry : batch) {
                if (!entry.name().isDotOrDotDot()
                        && !entry.name().latin1().matches("bystander|lost.found")
                        && depth < 5) {
                    useAndDelete(files, directory, entry.name(), depth);
                }
            }
        }
    }

    private static void useAndDelete(Vfs files, FileId directory, FileName name, int depth) throws IOException {
        FileStatus status = files.lookUp(directory, name).orElseThrow(() -> new RefusedException(Refusal.ENOENT));
        for (String attribute : files.attributeNames(status.id())) {
            files.attribute(status.id(), attribute);
        }
        if (status.type() == FileType.DIRECTORY) {
            empty(files, status.id(), depth + 1);
            files.removeDirectory(directory, name);
        } else {
            if (status.type() == FileType.SYMLINK) {
                files.readLink(status.id());
            } else if (status.size() > 0) {
                files.read(status.id(), 0, ByteBuffer.allocate(100_000));
                files.write(status.id(), 1000, ByteBuffer.allocate(30_000));
            }
            files.unlink(directory, name);
        }
        files.forget(status.id(), 1);
    }
}
