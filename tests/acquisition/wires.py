def tag(second, kind="TAG"):
    return f"{kind}: 01 07/12/2022 08:00:{second:02}.000 989.0010030709{second:02}\r\n".encode()


def send(wire, data):
    while data:
        data = data[wire.write(data) :]


def raw_text(listening):
    path = listening.raw_file.path
    return path.read_bytes() if path.exists() else b""
