package org.cryptview.it;

import java.util.Arrays;
import java.util.Comparator;
import org.junit.jupiter.api.ClassDescriptor;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.ClassOrdererContext;

/** The tests {@link OnKernel} take turns. Started late, they would go on alone at the end, and leave the other cores idle. */
public final class KernelClassesFirst implements ClassOrderer {
    @Override
    public void orderClasses(ClassOrdererContext context) {
        context.getClassDescriptors()
                .sort(Comparator.comparing((ClassDescriptor tests) -> !usesKernel(tests))
                        .thenComparing(ClassDescriptor::getDisplayName));
    }

    private static boolean usesKernel(ClassDescriptor tests) {
        return Arrays.stream(tests.getTestClass().getDeclaredMethods())
                .anyMatch(method -> method.isAnnotationPresent(OnKernel.class));
    }
}
