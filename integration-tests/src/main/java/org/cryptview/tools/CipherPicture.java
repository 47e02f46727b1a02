package org.cryptview.tools;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import javax.imageio.ImageIO;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.sector.CipherSpec;
import org.cryptview.crypto.sector.SectorCipher;
import org.cryptview.crypto.sector.SectorScheme;

/** Draws one image encrypted in each mode, beside what differs after a small edit. A row of pixels is a sector. */
public final class CipherPicture {
    private static final int SIDE = 128;
    private static final int PIXEL = 4;
    private static final int COLUMNS = 3;
    private static final int CELL_WIDTH = 2 * SIDE + 30;
    private static final int CELL_HEIGHT = SIDE + 34;

    private final StringBuilder cells = new StringBuilder();
    private int count;

    private CipherPicture() {}

    /** Takes the SVG file to write. */
    public static void main(String[] arguments) throws IOException {
        CipherPicture picture = new CipherPicture();
        picture.add("not encrypted", padlock(false), padlock(true));
        for (CipherSpec spec : CipherSpec.examples()) {
            SectorScheme scheme = SectorScheme.of(spec, SIDE * PIXEL);
            picture.add(spec.toString(), encrypt(scheme, padlock(false)), encrypt(scheme, padlock(true)));
        }
        SectorScheme xts = SectorScheme.of(CipherSpec.examples().get(0), SIDE * PIXEL);
        picture.add(
                "aes-xts-plain64, next generation",
                encrypt(xts.withGeneration(1), padlock(false)),
                encrypt(xts.withGeneration(2), padlock(true)));
        Files.writeString(Path.of(arguments[0]), picture.svg());
    }

    /** The edit is a keyhole. */
    private static byte[] padlock(boolean edited) {
        byte[] image = new byte[SIDE * SIDE * PIXEL];
        for (int at = 0; at < image.length; at++) {
            int x = at / PIXEL % SIDE - SIDE / 2;
            int y = at / PIXEL / SIDE;
            boolean body = Math.abs(x + 0.5) < 40 && y >= 56 && y < 116;
            boolean shackle = y < 56 && Math.abs(Math.hypot(x, Math.min(0, y - 42)) - 24) < 6;
            boolean keyhole = edited && Math.hypot(x, y - 84) < 7;
            image[at] = (byte) ((body || shackle) && !keyhole ? 0x30 : 0xf0);
        }
        return image;
    }

    private static byte[] encrypt(SectorScheme scheme, byte[] image) {
        byte[] key = new byte[scheme.spec().defaultKeyLength()];
        new Random(3).nextBytes(key);
        try (SectorCipher cipher = SectorCipher.create(scheme, Secret.adopt(key))) {
            cipher.encrypt(0, ByteBuffer.wrap(image), ByteBuffer.wrap(image));
        }
        return image;
    }

    private void add(String title, byte[] before, byte[] after) throws IOException {
        int x = count % COLUMNS * CELL_WIDTH + 12;
        int y = count / COLUMNS * CELL_HEIGHT + 26;
        count++;
        cells.append("<text x='%d' y='%d'>%s</text>%n".formatted(x, y - 6, title))
                .append(image(x, y, at -> (before[at] & 0xc0) * 0x010101 + 0x202020))
                .append(image(
                        x + SIDE + 4,
                        y,
                        at -> Arrays.equals(before, at, at + PIXEL, after, at, at + PIXEL) ? 0xeeeeee : 0xcc3311));
    }

    private static String image(int x, int y, IntUnaryOperator colourAt) throws IOException {
        BufferedImage image = new BufferedImage(SIDE, SIDE, BufferedImage.TYPE_BYTE_INDEXED);
        for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
            image.setRGB(pixel % SIDE, pixel / SIDE, colourAt.applyAsInt(pixel * PIXEL));
        }
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        ImageIO.write(image, "png", png);
        return "<image x='%d' y='%d' width='%d' height='%d' href='data:image/png;base64,%s'/>%n"
                .formatted(x, y, SIDE, SIDE, Base64.getEncoder().encodeToString(png.toByteArray()));
    }

    private String svg() {
        int height = (count + COLUMNS - 1) / COLUMNS * CELL_HEIGHT + 6;
        return """
                <svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='13'>
                <rect width='100%%' height='100%%' fill='white'/>
                %s</svg>
                """.formatted(COLUMNS * CELL_WIDTH, height, cells);
    }
}
