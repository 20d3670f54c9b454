/* Reads the meter COUNT times at HOST:PORT. */

#include <errno.h>
#include <modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int fail(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    return 1;
}

int main(int argc, char **argv) {
    static const uint16_t expected[10] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
    char host[16];
    int port;
    if (argc != 3 || sscanf(argv[2], "%15[^:]:%d", host, &port) != 2)
        return fail("usage: libmodbus COUNT HOST:PORT");

    modbus_t *meter = modbus_new_tcp(host, port);
    if (!meter || modbus_set_slave(meter, 1) || modbus_connect(meter))
        return fail(modbus_strerror(errno));

    for (long left = atol(argv[1]); left > 0; left--) {
        uint16_t registers[10];
        if (modbus_read_registers(meter, 0, 10, registers) != 10)
            return fail(modbus_strerror(errno));
        if (memcmp(registers, expected, sizeof expected))
            return fail("wrong registers");
    }
    modbus_close(meter);
    modbus_free(meter);
    return 0;
}
