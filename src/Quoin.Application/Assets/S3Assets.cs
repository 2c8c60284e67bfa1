using System.Net;
using Amazon;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using Quoin.Schema;
using Quoin.Schema.Primitives;

namespace Quoin.Application.Assets;

/// <summary>Assets in a bucket of S3, or of anything that speaks its protocol. The bucket stays private: Quoin serves the bytes.</summary>
internal sealed class S3Assets(AmazonS3Client client, string bucket, string prefix) : AssetStore
{
    protected override string ScratchFolder => Path.GetTempPath();

    public static AssetStore Create(string location, Func<string, string?> setting)
    {
        var parts = location["s3://".Length..].Split('/', 2);
        if (parts[0].Length == 0)
            throw new QuoinException(Failure.BadRequest, "bad_setting", "QUOIN_ASSETS names no bucket. Write it as s3://bucket/prefix.");

        var region = setting("AWS_REGION") ?? setting("AWS_DEFAULT_REGION") ?? "us-east-1";
        // Most compatible services know neither bucket host names nor Amazon's newer checksums.
        var endpoint = setting("AWS_ENDPOINT_URL_S3") ?? setting("AWS_ENDPOINT_URL");
        var config = endpoint is not null
            ? new AmazonS3Config { ServiceURL = endpoint, AuthenticationRegion = region }
            : new AmazonS3Config { RegionEndpoint = RegionEndpoint.GetBySystemName(region) };
        config.ForcePathStyle = setting("QUOIN_S3_PATH_STYLE") switch
        {
            null => endpoint is not null,
            var text when bool.TryParse(text, out var isPathStyle) => isPathStyle,
            _ => throw new QuoinException(Failure.BadRequest, "bad_setting", "QUOIN_S3_PATH_STYLE is true or false."),
        };
        (config.RequestChecksumCalculation, config.ResponseChecksumValidation) = (
            RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation.WHEN_REQUIRED
        );

        var client = (setting("AWS_ACCESS_KEY_ID"), setting("AWS_SECRET_ACCESS_KEY"), setting("AWS_SESSION_TOKEN")) switch
        {
            ({ } id, { } secret, { } token) => new AmazonS3Client(id, secret, token, config),
            ({ } id, { } secret, null) => new AmazonS3Client(id, secret, config),
            _ => new AmazonS3Client(config),
        };
        return new S3Assets(client, parts[0], parts is [_, var path] && path.Trim('/').Length > 0 ? path.Trim('/') + "/" : "");
    }

    public override IAsyncEnumerable<string> ListAsync() => KeysAsync("", delimiter: "/").Where(AssetNames.IsValid);

    public override IAsyncEnumerable<string> KeysAsync(string folder) => KeysAsync(folder, delimiter: null);

    public override Task DeleteAsync(string key) => GuardAsync(() => client.DeleteObjectAsync(bucket, prefix + key));

    public override void Dispose()
    {
        client.Dispose();
        base.Dispose();
    }

    public override Task PutAsync(ReceivedFile file, string key, CancellationToken cancellation = default) =>
        GuardAsync(() =>
            client.PutObjectAsync(
                new PutObjectRequest
                {
                    BucketName = bucket,
                    Key = prefix + key,
                    FilePath = file.Path,
                    UseChunkEncoding = false,
                },
                cancellation
            )
        );

    public override Task<Stream?> GetAsync(string key) =>
        GuardAsync<Stream?>(async () =>
        {
            try
            {
                var length = (await client.GetObjectMetadataAsync(bucket, prefix + key)).ContentLength;
                return new RangedStream(length, async start => (
                        await GuardAsync(() =>
                            client.GetObjectAsync(
                                new GetObjectRequest
                                {
                                    BucketName = bucket,
                                    Key = prefix + key,
                                    ByteRange = new ByteRange(start, length - 1),
                                }
                            )
                        )
                    ).ResponseStream);
            }
            catch (AmazonS3Exception error) when (error.StatusCode == HttpStatusCode.NotFound)
            {
                return null;
            }
        });

    private async IAsyncEnumerable<string> KeysAsync(string folder, string? delimiter)
    {
        var request = new ListObjectsV2Request
        {
            BucketName = bucket,
            Prefix = prefix + folder,
            Delimiter = delimiter,
        };
        do
        {
            var page = await GuardAsync(() => client.ListObjectsV2Async(request));
            foreach (var item in page.S3Objects ?? [])
                yield return item.Key[prefix.Length..];
            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        } while (request.ContinuationToken is not null);
    }

    private async Task<T> GuardAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception error) when (error is AmazonServiceException or AmazonClientException or HttpRequestException)
        {
            throw new QuoinException(
                Failure.Unavailable,
                "assets_unavailable",
                $"The bucket {bucket} cannot be used: {error.Message.TrimEnd('.')}. Check QUOIN_ASSETS and the AWS_* variables.",
                error
            );
        }
    }

    /// <summary>Asks for the bytes from wherever it stands when it is first read, so that a range costs no more than itself.</summary>
    private sealed class RangedStream(long length, Func<long, Task<Stream>> openAt) : ReadOnlyStream
    {
        private Stream? body;
        private long position;

        public override bool CanSeek => true;

        public override long Length => length;

        public override long Position
        {
            get => position;
            set
            {
                body?.Dispose();
                (body, position) = (null, value);
            }
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position =
                offset
                + origin switch
                {
                    SeekOrigin.Begin => 0,
                    SeekOrigin.Current => position,
                    _ => length,
                };

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            var count = position >= length ? 0 : await (body ??= await openAt(position)).ReadAsync(buffer, cancellationToken);
            position += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            body?.Dispose();
            base.Dispose(disposing);
        }
    }
}
