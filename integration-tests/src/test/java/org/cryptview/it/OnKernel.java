package org.cryptview.it;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.ResourceLock;

/** Marks the tests that use the kernel with dm-crypt. There is only one, so they take turns while other tests go on. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@Tag(OnKernel.TAG)
@ResourceLock(OnKernel.TAG)
@interface OnKernel {
    String TAG = "kernel";
}
