package org.cryptview.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import org.cryptview.container.Container;
import org.cryptview.container.KdfRequest;
import org.cryptview.container.KeyStretcher;
import org.cryptview.container.Locked;
import org.cryptview.container.SealedHeader;
import org.cryptview.container.TcryptOptions;
import org.cryptview.container.Unlocked;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.Argon2;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.NotEnoughMemoryException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.tcrypt.DecryptedHeader;
import org.cryptview.route.Plaintext;
import org.cryptview.route.Route;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Part;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.cryptview.volume.Access;
import org.cryptview.volume.Region;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** VeraCrypt and TrueCrypt headers: what they say, what is refused, and how they are replaced. */
class TcryptTest {
    private static final KeyStretcher QUICK = KeyStretcher.standard();

    private static Unlocked unlock(ByteBuffer header) throws IOException {
        return unlock(new MemoryStorage(TcryptImage.of(header)));
    }

    private static Unlocked unlock(Storage image) throws IOException {
        return TcryptImage.unlock(image, TcryptImage.PASSPHRASE, new TcryptOptions());
    }

    private static byte[] sound() {
        return TcryptImage.of(TcryptImage.withChecksums(TcryptImage.fields()));
    }

    @Test
    void aHeaderGivesTheKeyAndTheLayout() throws IOException {
        Unlocked unlocked = unlock(new MemoryStorage(sound()));
        assertThat(unlocked.key().secret().bytes()).isEqualTo(TcryptImage.key().bytes());
        assertThat(unlocked.container().layout().regions()).containsExactly(new Region.Encrypted(8192, 131_072, 256));
        assertThat(unlocked.container().layout().readOnlyReason()).isEmpty();
        assertThat(unlocked.container().info().details()).containsEntry("format", "TrueCrypt");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
68  | 2 | 0                   | version 0 of the header
68  | 2 | 6                   | version 6 of the header
92  | 8 | -512                | the hidden volume's size is -512
100 | 8 | 8191                | the volume's size is 8191
100 | 8 | 9223372036854775296 | the volume's size is
108 | 8 | -512                | the data's offset is -512
108 | 8 | 0                   | it puts 8192 bytes of data at byte 0
108 | 8 | 65536               | it puts 8192 bytes of data at byte 65536
108 | 8 | 1048576             | the container holds no data
116 | 8 | 4096                | in the middle of being encrypted
116 | 8 | 1                   | the encrypted size is 1
128 | 4 | 0                   | its sectors have 0 bytes
128 | 4 | 8192                | its sectors have 8192 bytes
""")
    void oneFieldDamaged(int at, int width, long value, String message) {
        ByteBuffer header = TcryptImage.fields().put(at, ByteBuffer.allocate(8).putLong(0, value), 8 - width, width);
        assertThatThrownBy(() ->
                        unlock(TcryptImage.withChecksums(header)).container().layout())
                .isInstanceOf(ContainerException.class)
                .hasMessageContaining(message);
    }

    @Test
    void versionTwoHasNoPlaceFieldsToTrust() throws IOException {
        ByteBuffer header =
                TcryptImage.fields().putChar(68, (char) 2).putLong(108, -512).put(0, (byte) 5);
        Container system = DecryptedHeader.on(
                new MemoryStorage(sound()), TcryptImage.withChecksums(header).array());
        assertThat(system.info().size()).isZero();
        assertThatThrownBy(system::layout).isInstanceOf(DamagedException.class);
    }

    @ParameterizedTest
    @CsvSource({"200, its fields fail", "300, its keys fail"})
    void aChecksumThatFailsIsDamageAndNoWrongSecret(int at, String message) throws IOException {
        byte[] image = sound();
        image[at] ^= 1;
        assertThatThrownBy(() -> unlock(new MemoryStorage(image)))
                .isInstanceOf(DamagedException.class)
                .hasMessageContaining(message);
        assertThat(TcryptImage.unlock(
                                new MemoryStorage(image), TcryptImage.PASSPHRASE, new TcryptOptions().backup(true))
                        .key()
                        .source())
                .isEqualTo("the backup header");
    }

    @Test
    void dataThatWouldReachTheBackupHeaderIsReadOnly() throws IOException {
        Container container = unlock(TcryptImage.withChecksums(
                        TcryptImage.fields().putLong(100, 8704).putLong(116, 8704)))
                .container();
        assertThat(container.layout().readOnlyReason().orElseThrow()).contains("cut short");
        assertThatThrownBy(() ->
                        container.sealedHeader().orElseThrow().check(new MemoryStorage(sound()), new KdfRequest(QUICK)))
                .hasMessageContaining("would overwrite data");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        5 | 4096 | 0 | normal | add --tcrypt-hidden
        5 | 0    | 0 | hidden | leave out --tcrypt-hidden
        5 | 0    | 1 | normal | add --tcrypt-system
        3 | 0    | 0 | backup | leave out --tcrypt-backup
        """)
    void aLoneHeaderIsNotTakenForAnother(int version, long hiddenSize, int flags, String takenFor, String hint) {
        ByteBuffer header = TcryptImage.fields()
                .putChar(68, (char) version)
                .putLong(92, hiddenSize)
                .putInt(124, flags);
        Storage lone = new MemoryStorage(Arrays.copyOf(TcryptImage.of(TcryptImage.withChecksums(header)), 512));
        TcryptOptions options =
                new TcryptOptions().hidden(takenFor.equals("hidden")).backup(takenFor.equals("backup"));
        assertThatThrownBy(() -> TcryptImage.unlock(lone, TcryptImage.PASSPHRASE, options))
                .isInstanceOfSatisfying(
                        UnsupportedException.class,
                        refusal -> assertThat(refusal.hint()).contains(hint));
    }

    @Test
    void nothingIsWrittenAtTheEndOfAContainerThatHasGrown() throws IOException {
        byte[] whole = Arrays.copyOf(sound(), sound().length + 65_536);
        byte[] bytes = whole.clone();
        Storage grown = new MemoryStorage(bytes);
        Unlocked saved = unlock(new MemoryStorage(sound()));
        SealedHeader header = saved.container().sealedHeader().orElseThrow();
        assertThatThrownBy(() ->
                        header.write(grown, saved.key().secret(), LuksImages.secret("new"), new KdfRequest(QUICK)))
                .hasMessageContaining("longer than its volume");

        grown.write(0, ByteBuffer.allocate(512));
        assertThat(header.restore(grown, saved.key().secret(), LuksImages.secret(TcryptImage.PASSPHRASE), QUICK))
                .isFalse();
        assertThat(bytes).isEqualTo(whole);
    }

    @Test
    void aFunctionThatCouldNotRunIsNoWrongSecret() throws IOException {
        Argon2 starved = new Argon2() {
            @Override
            public Secret derive(Cost cost, Secret password, byte[] salt, int length) {
                throw new OutOfMemoryError();
            }

            @Override
            public long memoryAvailable() {
                return 1 << 20;
            }
        };
        Storage image = new MemoryStorage(sound());
        Locked locked = Containers.tcrypt(image, image, new TcryptOptions().hash("argon2"));
        assertThatThrownBy(() -> locked.unlock(LuksImages.secret("x"), OptionalInt.empty(), QUICK.with(starved)))
                .isInstanceOf(NotEnoughMemoryException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCrashInAChangeLeavesOneSecretWorking(boolean fromBackup) throws IOException {
        byte[] before = sound();
        CrashingStorage disk = new CrashingStorage(before);
        Unlocked old = TcryptImage.unlock(disk, TcryptImage.PASSPHRASE, new TcryptOptions().backup(fromBackup));
        old.container()
                .sealedHeader()
                .orElseThrow()
                .write(disk, old.key().secret(), LuksImages.secret("new"), new KdfRequest(QUICK));
        assertThat(disk.isSynced()).isTrue();
        Set<String> states = new HashSet<>();
        disk.forEachCrash(crashed -> states.add(working(crashed, fromBackup) + " " + working(crashed, !fromBackup)));
        assertThat(states).containsExactlyInAnyOrder("old old", "old new", "new new");

        int backup = TcryptImage.AREA + TcryptImage.DATA;
        assertThat(List.of(disk.read(0, 64), disk.read(backup, 64), ByteBuffer.wrap(before, 0, 64)))
                .doesNotHaveDuplicates();
        assertThat(disk.read(512, backup - 512)).isEqualTo(ByteBuffer.wrap(before, 512, backup - 512));
        assertThat(disk.read(backup + 512, TcryptImage.AREA - 512))
                .isEqualTo(ByteBuffer.allocate(TcryptImage.AREA - 512));
    }

    private static String working(Storage disk, boolean backup) throws IOException {
        for (String passphrase : List.of("old", "new")) {
            try (Unlocked unlocked = TcryptImage.unlock(disk, passphrase, new TcryptOptions().backup(backup))) {
                assertThat(unlocked.key().secret().bytes())
                        .isEqualTo(TcryptImage.key().bytes());
                return passphrase;
            } catch (UnsupportedException onlyCostlyFunctionsAreLeft) {
                assertThat(onlyCostlyFunctionsAreLeft).hasMessageContaining("the limit");
            }
        }
        return "none";
    }

    @Test
    void aWriteThatWouldReachAGuardedRangeChangesNothing() throws IOException {
        byte[] bytes = sound();
        Storage image = new MemoryStorage(bytes);
        Unlocked unlocked = unlock(image);
        Route route = Route.to(image, Part.whole(image), unlocked.container().layout())
                .guarding(new Run(4096, 4096));
        try (Plaintext plaintext = route.open(image, unlocked.key().secret(), Access.READ_WRITE)) {
            assertThatThrownBy(() -> plaintext.write(3584, ByteBuffer.allocate(513)))
                    .hasMessage("Input/output error");
            assertThat(bytes).isEqualTo(sound());
            plaintext.write(3584, ByteBuffer.allocate(512));
            assertThat(plaintext.read(3584, 512)).isEqualTo(ByteBuffer.allocate(512));
        }
    }
}
