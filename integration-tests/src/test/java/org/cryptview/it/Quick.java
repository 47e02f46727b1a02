package org.cryptview.it;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks the tests that {@code scripts/test --quick} runs. They mount nothing, need no root, and use no programs but those of
 * Debian's base system, which has e2fsprogs.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@Tag(Quick.TAG)
@interface Quick {
    String TAG = "quick";
}
