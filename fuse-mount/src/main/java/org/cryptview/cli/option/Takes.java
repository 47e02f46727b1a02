package org.cryptview.cli.option;

import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.cryptview.encryption.ContainerOperation;

/** Declares what a command does with a container. That decides which types and which formats' options it takes. */
@Inherited
@Retention(RetentionPolicy.RUNTIME)
public @interface Takes {
    ContainerOperation value();

    /** Options that it shares with other commands, and accepts but has no use for. Its help leaves them out. */
    String[] unused() default {};
}
