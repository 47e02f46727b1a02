package org.cryptview.lvm;

import java.util.List;

/** What a name stands for in the metadata's text. */
sealed interface Value permits TextSection, Value.Word, Value.Quoted, Value.Items {
    /** Text without quotes, which is a number in all the fields that matter here. */
    record Word(String text) implements Value {}

    /** Text in quotes, with its escapes undone. */
    record Quoted(String text) implements Value {}

    /** Words and quoted texts in brackets. */
    record Items(List<Value> items) implements Value {}
}
