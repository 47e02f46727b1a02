package org.cryptview.it;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks tests whose time goes into starting many short commands. Their JVMs leave out the optimising compiler, which saves a
 * fifth of the processor's time. Only that compiler has the fast AES and SHA, so tests that use much of those go without this.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@interface LittleCryptography {}
