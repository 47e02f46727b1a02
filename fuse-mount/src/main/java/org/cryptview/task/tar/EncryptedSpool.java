package org.cryptview.task.tar;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.function.LongConsumer;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.cryptview.crypto.Secret;
import org.cryptview.os.posix.PrivateFiles;
import org.cryptview.user.Failure;

/** Keeps what has come through a pipe in a file without a name, under a random key that only this process has. */
final class EncryptedSpool implements Closeable {
    private static final int CHUNK = 64 * 1024;
    private static final int KEY_LENGTH = 32;
    private static final int COUNTER_LENGTH = 16;

    private final Path folder;
    private final FileChannel file;
    private final Secret key = Secret.random(KEY_LENGTH, new SecureRandom());

    EncryptedSpool(Path folder) throws IOException {
        this.folder = folder;
        Path named = Files.createTempFile(folder, ".cryptview", "", PrivateFiles.FILE);
        // On Linux and macOS, this takes the name away at once.
        this.file = FileChannel.open(
                named, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
    }

    void fill(InputStream pipe, LongConsumer progress) throws IOException {
        Cipher cipher = newCipher();
        OutputStream output = Channels.newOutputStream(file);
        byte[] chunk = new byte[CHUNK];
        for (int length = pipe.read(chunk); length >= 0; length = pipe.read(chunk)) {
            apply(cipher, chunk, 0, length);
            try {
                output.write(chunk, 0, length);
            } catch (IOException e) {
                throw new Failure(
                        "cannot keep the tar stream in " + folder + ": " + Failure.reason(e),
                        "a pipe is kept there, encrypted, until the container is made; a file after --from needs no such room");
            }
            progress.accept(length);
        }
    }

    /** Only one may be open at a time. */
    InputStream open() throws IOException {
        Cipher cipher = newCipher();
        InputStream stored = Channels.newInputStream(file.position(0));
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] bytes, int offset, int wanted) throws IOException {
                int length = stored.read(bytes, offset, Math.min(CHUNK, wanted));
                apply(cipher, bytes, offset, Math.max(0, length));
                return length;
            }
        };
    }

    @Override
    public void close() throws IOException {
        key.close();
        file.close();
    }

    /** The key is used for one stream, so its counter may begin at zero. */
    private Cipher newCipher() {
        try {
            Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(key.bytes(), "AES"),
                    new IvParameterSpec(new byte[COUNTER_LENGTH]));
            return cipher;
        } catch (GeneralSecurityException everyJavaHasIt) {
            throw new IllegalStateException(everyJavaHasIt);
        }
    }

    private static void apply(Cipher cipher, byte[] bytes, int offset, int length) {
        try {
            cipher.update(bytes, offset, length, bytes, offset);
        } catch (GeneralSecurityException asManyComeOutAsGoIn) {
            throw new IllegalStateException(asManyComeOutAsGoIn);
        }
    }
}
