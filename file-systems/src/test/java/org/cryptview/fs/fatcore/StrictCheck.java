package org.cryptview.fs.fatcore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A checker of FAT and exFAT that shares no code with the driver, and objects to more than fsck.exfat does. It tells apart what no
 * crash may leave from what is only untidy.
 */
final class StrictCheck {
    final Map<String, byte[]> files = new TreeMap<>();
    final List<String> harmful = new ArrayList<>();
    final List<String> untidy = new ArrayList<>();

    private final ByteBuffer disk;
    private final boolean isExFat;
    private final int bits;
    private final int table;
    private final int tableSize;
    private final int heap;
    private final int clusterSize;
    private final int clusters;
    private final Map<Integer, Integer> firstClusterOfOwner = new HashMap<>();
    private byte[] bitmap = new byte[0];

    StrictCheck(byte[] image) {
        disk = ByteBuffer.wrap(image).order(LITTLE_ENDIAN);
        isExFat = image[3] == 'E' && image[4] == 'X';
        int sector = isExFat ? 1 << image[108] : disk.getChar(11);
        boolean isFat32 = !isExFat && disk.getChar(22) == 0;
        table = sector * (isExFat ? disk.getInt(80) : disk.getChar(14));
        tableSize = sector * (isExFat ? disk.getInt(84) : isFat32 ? disk.getInt(36) : disk.getChar(22));
        int root = table + image[16] * tableSize;
        heap = isExFat ? sector * disk.getInt(88) : root + disk.getChar(17) * 32;
        clusterSize = isExFat ? sector << image[109] : sector * (image[13] & 0xff);
        clusters =
                isExFat ? disk.getInt(92) : (sector * Math.max(disk.getChar(19), disk.getInt(32)) - heap) / clusterSize;
        bits = isExFat || isFat32 ? 32 : clusters < 4085 ? 12 : 16;
        checkTree(root, isFat32);
        checkTotals(sector, isFat32);
    }

    private void checkTree(int root, boolean isFat32) {
        if (isExFat) {
            exFatDirectory("", content("/", disk.getInt(96), -1, false));
        } else {
            fatDirectory(
                    "",
                    isFat32 ? content("/", disk.getInt(44), -1, false) : Arrays.copyOfRange(disk.array(), root, heap),
                    0,
                    0);
        }
    }

    private void checkTotals(int sector, boolean isFat32) {
        for (int cluster = 2; cluster < clusters + 2; cluster++) {
            boolean allocated =
                    isExFat ? (bitmap[(cluster - 2) / 8] >> (cluster - 2) % 8 & 1) != 0 : next(cluster) != 0;
            boolean used = firstClusterOfOwner.containsKey(cluster);
            objectIf(allocated && !used, untidy, "cluster " + cluster + " is lost");
            objectIf(used && !allocated, harmful, "cluster " + cluster + " is used, and free");
        }
        objectIf(isExFat ? (disk.get(106) & 2) != 0 : (disk.get(isFat32 ? 65 : 37) & 1) != 0, untidy, "it is dirty");
        objectIf(
                !isExFat && !disk.slice(table, tableSize).equals(disk.slice(table + tableSize, tableSize)),
                untidy,
                "the tables differ");
        objectIf(
                isFat32 && disk.getInt(sector + 488) != clusters - firstClusterOfOwner.size(),
                untidy,
                "the free count is wrong");
    }

    private void fatDirectory(String path, byte[] bytes, int self, int parent) {
        ByteBuffer slots = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
        Set<String> names = new HashSet<>();
        List<Integer> pieces = new ArrayList<>();
        boolean ended = false;
        for (int at = 0; at < bytes.length; at += 32) {
            boolean inUse = bytes[at] != 0 && bytes[at] != (byte) 0xe5;
            objectIf(ended && bytes[at] != 0, untidy, path + " goes on after its end");
            ended |= bytes[at] == 0;
            if (inUse && bytes[at + 11] == 0x0f) {
                pieces.add(0, at);
                continue;
            }
            String longName = inUse ? longName(slots, at, pieces) : "";
            objectIf(!pieces.isEmpty(), untidy, path + " has a piece of a name alone");
            pieces.clear();
            if (inUse && (bytes[at + 11] & 8) == 0) {
                objectIf(ended, harmful, path + " has a file after its end");
                String alias = (new String(bytes, at, 8, ISO_8859_1).strip() + "."
                                + new String(bytes, at + 8, 3, ISO_8859_1).strip())
                        .replaceFirst("\\.$", "");
                int first = slots.getChar(at + 26) | slots.getChar(at + 20) << 16;
                Stream.of(alias, longName.toUpperCase(Locale.ROOT))
                        .distinct()
                        .filter(name -> !name.isEmpty())
                        .forEach(name -> objectIf(!names.add(name), harmful, path + " has " + name + " twice"));
                if (bytes[at] == '.') {
                    objectIf(first != (at == 0 ? self : parent), untidy, path + " has a wrong " + alias);
                } else {
                    fatFile(
                            path + "/" + (longName.isEmpty() ? alias : longName),
                            first,
                            (bytes[at + 11] & 0x10) != 0 ? -1 : slots.getInt(at + 28),
                            self);
                }
            }
        }
    }

    private void fatFile(String path, int first, int size, int parent) {
        boolean isSecondName = firstClusterOfOwner.containsKey(first);
        byte[] content = content(path, first, size, false);
        if (size >= 0) {
            files.put(path, content);
        } else if (!isSecondName) {
            fatDirectory(path, content, first, parent);
        }
    }

    /** Takes the pieces that belong to the short entry from the list, whose first is the nearest. */
    private static String longName(ByteBuffer slots, int shortEntry, List<Integer> pieces) {
        int sum = 0;
        for (int i = 0; i < 11; i++) {
            sum = (((sum & 1) << 7) + (sum >> 1) + (slots.get(shortEntry + i) & 0xff)) & 0xff;
        }
        StringBuilder name = new StringBuilder();
        for (int i = 0;
                i < pieces.size()
                        && (slots.get(pieces.get(i)) & 0x3f) == i + 1
                        && slots.get(pieces.get(i) + 13) == (byte) sum;
                i++) {
            for (int unit = 0; unit < 13; unit++) {
                name.append(slots.getChar(pieces.get(i) + 2 * unit + (unit < 5 ? 1 : unit < 11 ? 4 : 6)));
            }
            if ((slots.get(pieces.get(i)) & 0x40) != 0) {
                pieces.subList(0, i + 1).clear();
                return name.toString().split("\0", 2)[0];
            }
        }
        return "";
    }

    private void exFatDirectory(String path, byte[] bytes) {
        ByteBuffer slots = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
        Set<String> names = new HashSet<>();
        boolean ended = false;
        for (int at = 0; at < bytes.length; at += 32) {
            int type = bytes[at] & 0xff;
            objectIf(ended && type != 0, type == 0x85 ? harmful : untidy, path + " goes on after its end");
            objectIf(type >= 0xc0, untidy, path + " has a secondary entry alone");
            ended |= type == 0;
            if (type == 0x81 || type == 0x82) {
                byte[] content = content("a table", slots.getInt(at + 20), slots.getInt(at + 24), false);
                bitmap = type == 0x81 ? content : bitmap;
            } else if (type == 0x85) {
                int length = 32 * (1 + bytes[at + 1]);
                exFatFile(
                        path,
                        ByteBuffer.wrap(Arrays.copyOfRange(bytes, at, at + length))
                                .order(LITTLE_ENDIAN),
                        at % 512 == 480,
                        names);
                at += length - 32;
            }
        }
    }

    private void exFatFile(String directory, ByteBuffer set, boolean mayTear, Set<String> names) {
        StringBuilder name = new StringBuilder();
        for (int unit = 0; unit < (set.get(35) & 0xff); unit++) {
            name.append(set.getChar(66 + unit / 15 * 32 + unit % 15 * 2));
        }
        String path = directory + "/" + name;
        String capitals = name.toString().toUpperCase(Locale.ROOT);
        byte[] withoutSum = new byte[set.limit() - 2];
        set.get(0, withoutSum, 0, 2).get(4, withoutSum, 2, set.limit() - 4);
        objectIf(sum16(withoutSum) != set.getChar(2), mayTear ? untidy : harmful, path + " has a wrong checksum");
        objectIf(
                sum16(capitals.getBytes(StandardCharsets.UTF_16LE)) != set.getChar(36),
                harmful,
                path + " has a wrong hash");
        objectIf(!names.add(capitals), harmful, path + " is there twice");
        for (int at = 32; at < set.limit(); at += 32) {
            objectIf(set.get(at) != (byte) (at == 32 ? 0xc0 : 0xc1), harmful, path + " lacks an entry");
        }
        objectIf(set.getLong(40) != set.getLong(56), harmful, path + " is not all valid");
        boolean isSecondName = firstClusterOfOwner.containsKey(set.getInt(52));
        byte[] content = content(path, set.getInt(52), set.getInt(56), (set.get(33) & 2) != 0);
        if ((set.get(4) & 0x10) == 0) {
            files.put(path, content);
        } else if (!isSecondName) {
            exFatDirectory(path, content);
        }
    }

    /** A size of -1 is that of the whole chain. */
    private byte[] content(String path, int first, int size, boolean consecutive) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        objectIf(size == 0 && first != 0, harmful, path + " is empty, and has a cluster");
        int cluster = first;
        while (size < 0 ? cluster != -1 : bytes.size() < size) {
            if (cluster < 2 || cluster >= clusters + 2 || bytes.size() > disk.limit()) {
                harmful.add(path + " has a broken chain");
                return bytes.toByteArray();
            }
            Integer earlier = firstClusterOfOwner.put(cluster, first);
            objectIf(
                    earlier != null,
                    Integer.valueOf(first).equals(earlier) ? untidy : harmful,
                    path + " shares cluster " + cluster);
            bytes.write(disk.array(), heap + (cluster - 2) * clusterSize, clusterSize);
            cluster = consecutive ? cluster + 1 : next(cluster);
        }
        objectIf(size > 0 && !consecutive && cluster != -1, untidy, path + " has too long a chain");
        return size < 0 ? bytes.toByteArray() : Arrays.copyOf(bytes.toByteArray(), size);
    }

    /** The end of a chain is -1. */
    private int next(int cluster) {
        int mask = bits == 32 ? 0x0fff_ffff : (1 << bits) - 1;
        int value = disk.getInt(table + cluster * bits / 8) >> cluster * bits % 8 & mask;
        return value >= mask - 7 ? -1 : value;
    }

    private static int sum16(byte[] bytes) {
        int sum = 0;
        for (byte next : bytes) {
            sum = (((sum & 1) << 15) + (sum >> 1) + (next & 0xff)) & 0xffff;
        }
        return sum;
    }

    private static void objectIf(boolean wrong, List<String> findings, String finding) {
        if (wrong) {
            findings.add(finding);
        }
    }
}
