package org.cryptview.mount.daemon;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;
import org.cryptview.os.FuseAccess;
import org.cryptview.route.Route;
import org.cryptview.storage.Run;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.volume.Access;
import org.cryptview.volume.Layout;
import org.cryptview.volume.Region;

/** The messages between a command and the daemon that it starts. Both are the same build, so this is no format. */
final class DaemonProtocol {
    private final DataInputStream in;
    private final DataOutputStream out;

    DaemonProtocol(InputStream in, OutputStream out) {
        this.in = new DataInputStream(in);
        this.out = new DataOutputStream(out);
    }

    void send(MountRequest request) throws IOException {
        MountSettings wishes = request.wishes();
        out.writeUTF(request.address());
        out.writeBoolean(request.raw());
        out.writeBoolean(request.followBackingFiles());
        write(request.container());
        out.writeUTF(request.access().name());
        out.writeUTF(wishes.folder().toString());
        out.writeUTF(wishes.sharing().name());
        out.writeBoolean(wishes.discards());
        out.writeBoolean(wishes.loop());
        writeOptional(wishes.filesFolder());
        writeTexts(wishes.flags());
        out.writeBoolean(wishes.forFstab());
        writeOptional(wishes.logFile());
        out.writeBoolean(wishes.lifetime().withFiles());
        writeOptional(wishes.lifetime().idle());
        out.flush();
    }

    MountRequest receiveRequest() throws IOException {
        return new MountRequest(
                in.readUTF(),
                in.readBoolean(),
                in.readBoolean(),
                readRuns(),
                Access.valueOf(in.readUTF()),
                new MountSettings(
                        Path.of(in.readUTF()),
                        FuseAccess.valueOf(in.readUTF()),
                        in.readBoolean(),
                        in.readBoolean(),
                        readOptional().map(Path::of),
                        readTexts(),
                        in.readBoolean(),
                        readOptional().map(Path::of),
                        new MountLifetime(in.readBoolean(), readOptional().map(Duration::parse))));
    }

    void send(Route route, Secret key) throws IOException {
        Layout layout = route.layout();
        write(route.container());
        SectorScheme scheme = layout.scheme();
        writeOptional(scheme.spec().authentication().map(Authentication::name));
        out.writeUTF(scheme.spec().toString());
        out.writeInt(scheme.sectorSize());
        out.writeBoolean(scheme.step() == 1);
        out.writeInt(scheme.generation().orElse(-1));
        out.writeInt(layout.regions().size());
        for (Region region : layout.regions()) {
            write(region);
        }
        writeOptional(layout.readOnlyReason());
        write(route.inside());
        write(route.guarded());
        out.writeInt(key.length());
        out.flush();
        // The pipe's stream has a buffer that cannot be wiped, but it can be written over.
        out.write(key.bytes());
        out.flush();
        out.write(new byte[key.length()]);
        out.flush();
    }

    Route receiveRoute() throws IOException {
        return new Route(readRuns(), readLayout(), readRuns(), readRuns());
    }

    private Layout readLayout() throws IOException {
        Optional<CipherSpec> tagged =
                readOptional().map(name -> Authentication.valueOf(name).spec());
        String cipher = in.readUTF();
        SectorScheme scheme = SectorScheme.of(tagged.orElseGet(() -> CipherSpec.parse(cipher)), in.readInt());
        scheme = in.readBoolean() ? scheme.countingWholeSectors() : scheme;
        int generation = in.readInt();
        scheme = generation < 0 ? scheme : scheme.withGeneration(generation);
        List<Region> regions = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            regions.add(readRegion());
        }
        return new Layout(scheme, regions, readOptional());
    }

    Secret receiveKey() throws IOException {
        Secret key = Secret.adopt(new byte[in.readInt()]);
        in.readFully(key.bytes());
        in.readFully(new byte[key.length()]);
        return key;
    }

    void sendOutcome(Optional<Failure> outcome) {
        try {
            writeOptional(outcome.map(Failure::code));
            if (outcome.isPresent()) {
                out.writeUTF(outcome.get().getMessage());
                writeOptional(outcome.get().hint());
            }
        } catch (IOException commandIsGone) {
            // Nobody is left to hear it.
        }
    }

    Optional<Failure> receiveOutcome() throws IOException {
        Optional<ExitCode> code = readOptional().map(ExitCode::valueOf);
        return code.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        new Failure(code.get(), in.readUTF(), readOptional().orElse(null)));
    }

    void send(Daemon.Started started) {
        try {
            writeOptional(started.device());
            writeTexts(started.warnings());
        } catch (IOException commandIsGone) {
            // That shows again when it does not say to keep the mount.
        }
    }

    Daemon.Started receiveStarted() throws IOException {
        return new Daemon.Started(readOptional(), readTexts());
    }

    void sendKeep() throws IOException {
        out.write(1);
        out.flush();
    }

    /** False if the command has ended without saying so. */
    boolean receiveKeep() throws IOException {
        return in.read() >= 0;
    }

    private void write(List<Run> runs) throws IOException {
        out.writeInt(runs.size());
        for (Run run : runs) {
            out.writeLong(run.start());
            out.writeLong(run.length());
        }
    }

    private List<Run> readRuns() throws IOException {
        List<Run> runs = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            runs.add(new Run(in.readLong(), in.readLong()));
        }
        return runs;
    }

    private void write(Region region) throws IOException {
        out.writeLong(region.length());
        if (region instanceof Region.Encrypted encrypted) {
            out.writeByte('E');
            out.writeLong(encrypted.storageOffset());
            out.writeLong(encrypted.firstSector());
        } else if (region instanceof Region.Plain plain) {
            out.writeByte('P');
            out.writeLong(plain.storageOffset());
        } else if (region instanceof Region.Fixed fixed) {
            byte[] content = new byte[(int) fixed.length()];
            fixed.content().duplicate().get(content);
            out.writeByte('F');
            out.write(content);
        } else {
            out.writeByte('Z');
        }
    }

    private Region readRegion() throws IOException {
        long length = in.readLong();
        return switch (in.readByte()) {
            case 'E' -> new Region.Encrypted(length, in.readLong(), in.readLong());
            case 'P' -> new Region.Plain(length, in.readLong());
            case 'F' -> new Region.Fixed(ByteBuffer.wrap(in.readNBytes((int) length)));
            default -> new Region.Zero(length);
        };
    }

    private void writeTexts(List<String> texts) throws IOException {
        out.writeInt(texts.size());
        for (String text : texts) {
            out.writeUTF(text);
        }
    }

    private List<String> readTexts() throws IOException {
        List<String> texts = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            texts.add(in.readUTF());
        }
        return texts;
    }

    private void writeOptional(Optional<?> value) throws IOException {
        out.writeUTF(value.map(Object::toString).orElse(""));
    }

    private Optional<String> readOptional() throws IOException {
        return Optional.of(in.readUTF()).filter(text -> !text.isEmpty());
    }
}
