using Quoin.Generated;

var client = new QuoinClient(new HttpClient { BaseAddress = new Uri(args[0]) }, args[1]);

var fair = await client.Event.CreateAsync(new() { Title = "Spring Fair", Day = new DateOnly(2030, 2, 28) });
await client.Talk.CreateAsync(new() { Title = "Tides", Event = fair });
var found = await client.Event.FindFirstAsync(new() { Where = new { day = new DateOnly(2030, 2, 28) }, Include = "talks" });
Console.WriteLine($"{fair.Slug} {found?.Day:O}, talks {found?.Talks?.Single().Title}, only if included {fair.Talks is null}");

var isMissing = await client.Settings.GetAsync() is null;
await client.Settings.UpdateAsync(new() { Name = "Site" });
await client.Settings.UpdateAsync(new() { Featured = fair }, ifRevision: 1);
var settings = await client.Settings.GetAsync(new() { Include = "featured" });
Console.WriteLine($"missing {isMissing}, then {settings?.Name} with {settings?.Featured?.Entry?.Title}");
