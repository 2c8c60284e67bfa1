namespace Quoin.Content.Transfer;

internal enum TransferFormat
{
    Json,
    Jsonl,
    Csv,
}
