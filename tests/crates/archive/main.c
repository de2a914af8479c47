#include <stdbool.h>

bool has_every_handler(void);

int main(void) {
    return has_every_handler() ? 0 : 1;
}
