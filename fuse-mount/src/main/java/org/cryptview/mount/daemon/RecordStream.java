package org.cryptview.mount.daemon;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.cryptview.crypto.sector.Authentication;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorScheme;

/** Sends records through a pipe, component by component. Both ends are the same build, so this is no format. */
final class RecordStream {
    private final DataInputStream in;
    private final DataOutputStream out;

    RecordStream(DataInputStream in, DataOutputStream out) {
        this.in = in;
        this.out = out;
    }

    /** Each value is the name of its kind, and then its text or its parts. */
    void write(Object value) throws IOException {
        if (value instanceof Record record) {
            List<Object> components = new ArrayList<>();
            for (RecordComponent component : record.getClass().getRecordComponents()) {
                components.add(reflect(() -> component.getAccessor().invoke(record)));
            }
            write(record.getClass().getName(), components);
        } else if (value instanceof Enum<?> constant) {
            write(constant.getDeclaringClass().getName(), List.of(constant.name()));
        } else if (value instanceof List<?> items) {
            write("List", items);
        } else if (value instanceof Optional<?> optional) {
            write("Optional", optional.stream().toList());
        } else if (value instanceof SectorScheme scheme) {
            CipherSpec spec = scheme.spec();
            int generation = scheme.generation().orElse(-1);
            write(
                    "SectorScheme",
                    List.of(spec.toString(), spec.authentication(), scheme.sectorSize(), scheme.step(), generation));
        } else if (value instanceof ByteBuffer bytes) {
            out.writeUTF("ByteBuffer");
            out.writeInt(bytes.remaining());
            Channels.newChannel(out).write(bytes.duplicate());
        } else {
            out.writeUTF(value instanceof Path ? "Path" : value.getClass().getSimpleName());
            out.writeUTF(value.toString());
        }
    }

    private void write(String kind, List<?> parts) throws IOException {
        out.writeUTF(kind);
        out.writeInt(parts.size());
        for (Object part : parts) {
            write(part);
        }
    }

    Object read() throws IOException {
        String kind = in.readUTF();
        return switch (kind) {
            case "String" -> in.readUTF();
            case "Boolean" -> Boolean.valueOf(in.readUTF());
            case "Integer" -> Integer.valueOf(in.readUTF());
            case "Long" -> Long.valueOf(in.readUTF());
            case "Duration" -> Duration.parse(in.readUTF());
            case "Path" -> Path.of(in.readUTF());
            case "ByteBuffer" -> ByteBuffer.wrap(in.readNBytes(in.readInt()));
            case "List" -> readParts();
            case "Optional" -> readParts().stream().findFirst();
            case "SectorScheme" -> scheme(readParts());
            default -> instance(kind, readParts());
        };
    }

    private List<Object> readParts() throws IOException {
        List<Object> parts = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            parts.add(read());
        }
        return parts;
    }

    private static SectorScheme scheme(List<Object> parts) {
        CipherSpec spec = ((Optional<?>) parts.get(1))
                .map(pair -> ((Authentication) pair).spec())
                .orElseGet(() -> CipherSpec.parse((String) parts.get(0)));
        SectorScheme scheme = SectorScheme.of(spec, (int) parts.get(2));
        scheme = (int) parts.get(3) == 1 ? scheme.countingWholeSectors() : scheme;
        return (int) parts.get(4) < 0 ? scheme : scheme.withGeneration((int) parts.get(4));
    }

    private static Object instance(String className, List<Object> parts) {
        return reflect(() -> {
            Class<?> type = Class.forName(className);
            return type.isEnum()
                    ? type.getField((String) parts.get(0)).get(null)
                    : type.getDeclaredConstructor(Stream.of(type.getRecordComponents())
                                    .map(RecordComponent::getType)
                                    .toArray(Class<?>[]::new))
                            .newInstance(parts.toArray());
        });
    }

    private static Object reflect(Callable<Object> call) {
        try {
            return call.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
