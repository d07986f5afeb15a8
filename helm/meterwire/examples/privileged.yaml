# One gateway on a cluster without a device plugin. Its password is a file from the Secret "mqtt".
gateways:
  lab:
    node: lab-pi
    serial:
      privileged: true
    secretFiles: [mqtt]
    brokers:
      main:
        url: mqtt://mosquitto.mqtt.svc
        username: lab
        password_file: /run/secrets/mqtt/password
    lines:
      process:
        port: /dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0
        devices:
          - {id: oil, model: vsn2, address: 3}
          - {id: water, model: vse, address: 51234}
