package org.cryptview.route;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;

class GuardedTest {
    private final List<Run> announced = new ArrayList<>();
    private final Storage server = new ForwardingStorage(new MemoryStorage(new byte[4096])) {
        @Override
        public void prefetch(long position, int length) {
            announced.add(new Run(position, length));
        }

        @Override
        public boolean isRemote() {
            return true;
        }
    };

    @Test
    void aProtectedVolumeOnAServerIsStillReadAsOne() {
        Storage guarded = new Guarded(server, List.of(new Run(1024, 1024)));
        guarded.prefetch(512, 1024);
        assertThat(announced).containsExactly(new Run(512, 1024));
        assertThat(guarded.isRemote()).isTrue();
    }
}
