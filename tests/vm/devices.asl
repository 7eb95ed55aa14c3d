/*
 * Two devices that QEMU lacks, for the kernel's own drivers. Nothing is at their addresses, so their
 * registers read as 0, and the tests see in the kernel's trace what the drivers were told.
 */
DefinitionBlock ("", "SSDT", 2, "PANEL", "TEST", 1)
{
    /* A GPIO chip whose lines have names. */
    Device (\_SB.NAMD)
    {
        Name (_HID, "AMDF030")
        Name (_CRS, ResourceTemplate () { Memory32Fixed (ReadWrite, 0xFED90000, 0x1000) })
        Name (_DSD, Package () {
            ToUUID ("daffd814-6eba-4d8c-8a91-bc9bbf4aa301"),
            Package () {
                Package () { "gpio-line-names", Package () { "", "LID", "LAMP_BUSY", "BL_PWM" } }
            }
        })
    }

    /* A PWM chip with four channels. */
    Device (\_SB.PWMC)
    {
        Name (_HID, "80865AC8")
        Name (_CRS, ResourceTemplate () { Memory32Fixed (ReadWrite, 0xFED91000, 0x1000) })
    }
}
