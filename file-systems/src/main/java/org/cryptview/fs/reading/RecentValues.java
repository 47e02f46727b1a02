package org.cryptview.fs.reading;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.commons.io.function.IOSupplier;

/** A cache for any number of threads, which drops what was used least recently once all weigh too much. The newest always stays. */
public final class RecentValues<K, V> {
    private final long capacity;
    private final ToLongFunction<V> weigher;
    private final Map<K, V> leastRecentFirst = new LinkedHashMap<>(16, 1, true);
    private long weight;

    public RecentValues(long capacity, ToLongFunction<V> weigher) {
        this.capacity = capacity;
        this.weigher = weigher;
    }

    /** No lock is held while a value is read, so two threads may both read it. */
    public V get(K key, IOSupplier<V> reader) throws IOException {
        synchronized (this) {
            V known = leastRecentFirst.get(key);
            if (known != null) {
                return known;
            }
        }
        V value = reader.get();
        add(key, value);
        return value;
    }

    private synchronized void add(K key, V value) {
        if (leastRecentFirst.putIfAbsent(key, value) == null) {
            weight += weigher.applyAsLong(value);
        }
        for (Iterator<V> oldest = leastRecentFirst.values().iterator();
                weight > capacity && leastRecentFirst.size() > 1;
                oldest.remove()) {
            weight -= weigher.applyAsLong(oldest.next());
        }
    }
}
