using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;
using Quoin.Schema;

namespace Quoin.Application.Access;

/// <summary>ASP.NET Core's salted PBKDF2 with SHA-512, at the number of rounds that OWASP asks for.</summary>
internal static class Passwords
{
    private const int Shortest = 8;
    private const int Longest = 1024;

    private static readonly PasswordHasher<string> Hasher = new(Options.Create(new PasswordHasherOptions { IterationCount = 210_000 }));
    private static readonly Lazy<string> Decoy = new(() => Hasher.HashPassword("", ""));

    public static string Hash(string password) =>
        password.Length is >= Shortest and <= Longest
            ? Hasher.HashPassword("", password)
            : throw QuoinException.InvalidValues(
                "The account",
                [new ValueError("password", "too_short", $"A password has {Shortest} to {Longest:N0} characters.")]
            );

    /// <summary>An unknown account takes as long as a known one, so the time does not tell which addresses have one.</summary>
    public static bool Match(string? hash, string password) =>
        password.Length <= Longest
        && Hasher.VerifyHashedPassword("", hash ?? Decoy.Value, password) != PasswordVerificationResult.Failed
        && hash is not null;
}
