package org.cryptview.backup;

import java.io.CharArrayReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.cryptview.crypto.Secret;
import org.cryptview.error.DamagedException;
import org.cryptview.formats.text.SavedText;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/** An XML document as texts by their path, such as {@code /a/b} or {@code /a/b/@c}. It loads no DTD and no entity. */
final class XmlFields extends DefaultHandler2 {
    private static final int DEEPEST = 16;

    private final Map<String, List<StringBuilder>> fields = new HashMap<>();
    private final Deque<String> paths = new ArrayDeque<>(List.of(""));
    private final Deque<StringBuilder> texts = new ArrayDeque<>();

    private XmlFields() {}

    /** The encoding is found from the bytes: an editor changes it, and leaves the declaration as it was. */
    static XmlFields parse(Secret file) throws IOException {
        XmlFields document = new XmlFields();
        try (SavedText saved = new SavedText(ByteBuffer.wrap(file.bytes()))) {
            CharBuffer text = saved.chars();
            while (text.hasRemaining() && (text.charAt(0) == '\ufeff' || Character.isWhitespace(text.charAt(0)))) {
                text.get();
            }
            document.parser()
                    .parse(
                            new InputSource(new CharArrayReader(text.array(), text.position(), text.remaining())),
                            document);
        } catch (SAXParseException e) {
            // The parser's own message may quote the key.
            throw damaged(
                    "it is not well-formed XML, at line " + e.getLineNumber() + ", column " + e.getColumnNumber());
        } catch (SAXException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
        return document;
    }

    private SAXParser parser() {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
            factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
            SAXParser parser = factory.newSAXParser();
            parser.setProperty("http://xml.org/sax/properties/declaration-handler", this);
            return parser;
        } catch (ParserConfigurationException | SAXException e) {
            throw new IllegalStateException("the JDK's XML parser lacks a standard setting", e);
        }
    }

    static DamagedException damaged(String fault) {
        return new DamagedException("bad key backup: " + fault);
    }

    boolean has(String path) {
        return fields.containsKey(path);
    }

    /** The text of an element or attribute that must be there once. */
    String text(String path) throws DamagedException {
        List<StringBuilder> found = fields.getOrDefault(path, List.of());
        if (found.size() != 1) {
            throw damaged(path.substring(1) + (found.isEmpty() ? " is missing" : " is there more than once"));
        }
        return found.get(0).toString().strip();
    }

    @Override
    public void startElement(String namespace, String name, String prefixed, Attributes attributes)
            throws SAXException {
        if (paths.size() > DEEPEST) {
            throw new SAXException("it is nested deeper than the limit of " + DEEPEST);
        }
        String path = paths.element() + "/" + name;
        paths.push(path);
        texts.push(add(path));
        for (int i = 0; i < attributes.getLength(); i++) {
            add(path + "/@" + attributes.getLocalName(i)).append(attributes.getValue(i));
        }
    }

    private StringBuilder add(String path) {
        StringBuilder text = new StringBuilder();
        fields.computeIfAbsent(path, key -> new ArrayList<>()).add(text);
        return text;
    }

    @Override
    public void endElement(String namespace, String name, String prefixed) {
        paths.pop();
        texts.pop();
    }

    @Override
    public void characters(char[] chars, int start, int length) {
        texts.element().append(chars, start, length);
    }

    @Override
    public void internalEntityDecl(String name, String value) throws SAXException {
        skippedEntity(name);
    }

    @Override
    public void externalEntityDecl(String name, String publicId, String systemId) throws SAXException {
        skippedEntity(name);
    }

    @Override
    public void skippedEntity(String name) throws SAXException {
        throw new SAXException("it has the entity '" + name + "', and entities are never loaded");
    }
}
