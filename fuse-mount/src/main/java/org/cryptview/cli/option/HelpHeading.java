package org.cryptview.cli.option;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Puts an option, or all the options of a class, under a heading in the help. The usual options have none. */
@Retention(RetentionPolicy.RUNTIME)
public @interface HelpHeading {
    String value();

    /** The lower, the earlier. */
    int order() default 0;

    /** Another heading for the commands that make containers. */
    String whenCreating() default "";
}
